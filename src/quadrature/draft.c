/* The checks that turn a draft into a quadrature, and the end of both. */
#include "quadrature/draft.h"

#include "base/memory.h"
#include "base/vector3.h"
#include "quadrature/accuracy.h"
#include "quadrature/extents.h"
#include "quadrature/node_arrays.h"
#include "quadrature/report.h"
#include "quadrature/shares.h"
#include "quadrature/topology/nesting.h"
#include "quadrature/topology/overlap.h"

#include <inttypes.h>

static byw_status refuse_empty_member(const byw_quadrature *quadrature, int64_t member) {
    const double spacing = quadrature->layouts[member].spacing;
    const bool is_adaptive = quadrature->layouts[member].accuracy > 0;
    const bool is_scanned = !has_hints(member_of(quadrature->surface, member));
    const char *remedy = !is_adaptive ? "use a smaller spacing"
                         : is_scanned ? "use a smaller smallest_feature"
                                      : "raise max_levels and max_nodes";
    if (quadrature->surface->members) {
        return BYWI_FAIL(BYW_ERROR_SURFACE,
                         "surface %" PRId64
                         " of the group (counted from 0) has no zero, or is too small to get nodes at "
                         "spacing %g; %s, or leave it out",
                         member, spacing, remedy);
    }
    if (quadrature->surface->blend_depth > 0) {
        return BYWI_FAIL(BYW_ERROR_SURFACE,
                         "the blend is empty, or too small to get nodes at spacing %g; check how its parts overlap, "
                         "and that its radius is below their thickness, or %s",
                         spacing, remedy);
    }
    if (!is_scanned) {
        return BYWI_FAIL(BYW_ERROR_SURFACE, "the surface is too small to get nodes at spacing %g; %s", spacing, remedy);
    }
    return BYWI_FAIL(BYW_ERROR_SURFACE,
                     "the level set has no zero that spacing %g can find: it is positive throughout the box; check its "
                     "sign and the box, or for a body of radius under %g %s",
                     spacing, (is_adaptive ? sqrt(3) / 2 : 2) * spacing, remedy);
}

byw_status bywi_draft_report_members(draft *built) {
    const byw_quadrature *quadrature = built->quadrature;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(built->members, member_count_of(quadrature->surface)));
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        member_report *own = &built->members[quadrature->body_members[body]];
        own->first = own->size > 0 ? own->first : quadrature->body_starts[body];
        own->end = quadrature->body_starts[body + 1];
        own->size += quadrature->body_extents[body].size;
    }
    return BYW_OK;
}

byw_status bywi_draft_finish(draft *built, const byw_options *options, byw_quadrature **out) {
    byw_quadrature *quadrature = built->quadrature;
    const int64_t member_count = member_count_of(quadrature->surface);
    for (int64_t member = 0; member < member_count; member++) {
        if (built->members[member].size == 0) {
            return refuse_empty_member(quadrature, member);
        }
    }
    if (quadrature->lattice_spacings) {
        BYWI_TRY(bywi_measure_spacings(quadrature));
    }
    for (int k = 0; k < 3; k++) {
        quadrature->shift[k] = fmod(quadrature->layouts[0].shift[k], quadrature->spacing);
    }
    byw_options fitted = *options;
    fitted.threads = quadrature->threads;
    if (member_count > 1) {
        BYWI_TRY(bywi_check_overlap(quadrature, &fitted));
    }
    const int threads = bywi_threads_for(fitted.threads, quadrature->count, 4096);
    BYWI_TRY(bywi_estimate_accuracy(quadrature, built->blocks, threads));
    BYWI_TRY(bywi_find_nesting(quadrature, threads));
    bywi_find_worst_body(quadrature);
    bywi_measure_statistics(quadrature);
    BYWI_TRY(bywi_agree(quadrature->ranks, bywi_share_nodes(quadrature, threads)));
    bywi_retain(&quadrature->references);
    *out = quadrature;
    return BYW_OK;
}

void bywi_draft_clear(draft *built) {
    const int64_t member_count = built->quadrature && built->members ? member_count_of(built->quadrature->surface) : 0;
    for (int64_t member = 0; member < member_count; member++) {
        free(built->members[member].lost);
    }
    free(built->members);
    free(built->needs);
    free(built->blocks);
    bywi_quadrature_release(built->quadrature);
    *built = (draft){0};
}

void bywi_layouts_free(layout *layouts, int64_t count) {
    for (int64_t member = 0; layouts && member < count; member++) {
        free(layouts[member].demands);
    }
    free(layouts);
}

void bywi_quadrature_release(const byw_quadrature *quadrature) {
    if (quadrature && bywi_release(&quadrature->references)) {
        bywi_layouts_free(quadrature->layouts, member_count_of(quadrature->surface));
        bywi_surface_release(quadrature->surface);
        bywi_ranks_release(quadrature->ranks);
        free(quadrature->member_holders);
        for (int array = 0; array < NODE_ARRAY_COUNT; array++) {
            free(node_array_of(quadrature, array));
        }
        free(quadrature->body_starts);
        free(quadrature->body_members);
        free(quadrature->body_extents);
        free(quadrature->body_volumes);
        free(quadrature->body_places);
        free(quadrature->body_accuracies);
        free((byw_quadrature *)quadrature);
    }
}
