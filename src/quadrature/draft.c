/* The checks that turn a draft into a quadrature, and the end of both. */
#include "quadrature/draft.h"

#include "base/memory.h"
#include "base/vector3.h"
#include "quadrature/accuracy.h"
#include "quadrature/topology/nesting.h"
#include "quadrature/topology/overlap.h"

#include <inttypes.h>
#include <string.h>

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

/* A level may have been left without nodes, so the nodes decide. */
static void measure_spacings(byw_quadrature *quadrature) {
    quadrature->spacing = 0;
    quadrature->finest_spacing = INFINITY;
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        /* A body's nodes are ordered by level. */
        const double widest = lattice_spacing(quadrature, quadrature->body_starts[body]);
        const double finest = lattice_spacing(quadrature, quadrature->body_starts[body + 1] - 1);
        quadrature->spacing = larger(quadrature->spacing, widest);
        quadrature->finest_spacing = smaller(quadrature->finest_spacing, finest);
        quadrature->levels = (int)max_int64(quadrature->levels, 1 + lround(log2(widest / finest)));
    }
    if (quadrature->finest_spacing == quadrature->spacing) {
        free(quadrature->lattice_spacings);
        free(quadrature->node_spacings);
        quadrature->lattice_spacings = quadrature->node_spacings = NULL;
    }
}

static byw_status measure_bodies(byw_quadrature *quadrature) {
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_extents, quadrature->body_count));
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        const int64_t *range = quadrature->body_starts + body;
        body_extent *own = &quadrature->body_extents[body];
        *own = (body_extent){.size = range[1] - range[0],
                             .box = bounds_of_points(range[1] - range[0], quadrature->points + 3 * range[0])};
        for (int64_t node = range[0]; node < range[1]; node++) {
            own->spacing = larger(own->spacing, node_spacing(quadrature, node));
        }
    }
    return BYW_OK;
}

static void keep_run(void *values, size_t size, int64_t first, int64_t count) {
    if (values) {
        memmove(values, (char *)values + size * (size_t)first, size * (size_t)count);
    }
}

/* Every rank has found all nodes, and keeps an equal run of them. */
static void keep_share(byw_quadrature *quadrature, const rank_group *ranks) {
    const int64_t first = quadrature->count * bywi_rank(ranks) / bywi_rank_count(ranks);
    const int64_t count = quadrature->count * (bywi_rank(ranks) + 1) / bywi_rank_count(ranks) - first;
    quadrature->ranks = bywi_ranks_retain(ranks);
    quadrature->count = count;
    keep_run(quadrature->points, 24, first, count);
    keep_run(quadrature->normals, 24, first, count);
    keep_run(quadrature->weights, 8, first, count);
    keep_run(quadrature->bodies, 4, first, count);
    keep_run(quadrature->lattice_spacings, 8, first, count);
    keep_run(quadrature->node_spacings, 8, first, count);
    keep_run(quadrature->axes, 1, first, count);
    keep_run(quadrature->feature_sizes, 4, first, count);
    keep_run(quadrature->displacements, 4, first, count);
    keep_run(quadrature->normal_errors, 4, first, count);
    for (int32_t body = 0; body <= quadrature->body_count; body++) {
        quadrature->body_starts[body] = max_int64(0, min_int64(quadrature->body_starts[body] - first, count));
    }
}

byw_status bywi_draft_finish(draft *built, const byw_options *options, byw_quadrature **out) {
    byw_quadrature *quadrature = built->quadrature;
    const int64_t member_count = member_count_of(quadrature->surface);
    for (int64_t member = 0; member < member_count; member++) {
        if (built->members[member].end == built->members[member].first) {
            return refuse_empty_member(quadrature, member);
        }
    }
    if (quadrature->lattice_spacings) {
        measure_spacings(quadrature);
    }
    for (int k = 0; k < 3; k++) {
        quadrature->shift[k] = fmod(quadrature->layouts[0].shift[k], quadrature->spacing);
    }
    BYWI_TRY(measure_bodies(quadrature));
    byw_options fitted = *options;
    fitted.threads = quadrature->threads;
    if (member_count > 1) {
        BYWI_TRY(bywi_check_overlap(quadrature, &fitted));
    }
    const int threads = bywi_threads_for(fitted.threads, quadrature->count, 4096);
    BYWI_TRY(bywi_find_nesting(quadrature, threads));
    BYWI_TRY(bywi_estimate_accuracy(quadrature, threads));
    keep_share(quadrature, options->ranks);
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
        free(quadrature->points);
        free(quadrature->normals);
        free(quadrature->weights);
        free(quadrature->bodies);
        free(quadrature->lattice_spacings);
        free(quadrature->node_spacings);
        free(quadrature->axes);
        free(quadrature->feature_sizes);
        free(quadrature->displacements);
        free(quadrature->normal_errors);
        free(quadrature->body_starts);
        free(quadrature->body_members);
        free(quadrature->body_extents);
        free(quadrature->body_places);
        free(quadrature->body_accuracies);
        free((byw_quadrature *)quadrature);
    }
}
