/* A rank must hold a bundle of sources if a target in its territory could sum one of them directly: in the FMM, in the
 * near field, or as part of a small body. The near field reaches as far as the spacing at the target's contact says,
 * which may be far coarser than the source's own. So where spacings vary, each patch tells the ranks around it. */
#include "targets/ghosts.h"

#include "base/box_tree.h"
#include "base/memory.h"
#include "targets/colours.h"

/* The sources of one body in one bundle. */
typedef struct {
    bounds box;
    double spacing; /* the largest */
    int32_t body, level, cell;
} patch;

typedef struct {
    const ghost_search *search;
    int64_t count, capacity;
    patch *patches; /* in the tree's order */
    delivery_list told;
    route telling;
    patch *coarse; /* those that any rank has told this one of */
    box_tree influences;
    int32_t *latest_cells; /* for each rank, the last bundle that it got */
    const patch *at_hand;
    delivery_list *ghosts;
} ghost_run;

/* That of the lowest body above `after`. Its body is INT32_MAX if there is none. */
static patch next_patch(const ghost_search *search, int level, int32_t at, int32_t after) {
    const octree *tree = search->tree;
    if (!search->bodies) {
        return (patch){.box = tree->extents[at],
                       .spacing = cell_spacing(tree, at),
                       .body = after < 0 ? 0 : INT32_MAX,
                       .level = level,
                       .cell = at};
    }
    patch found = {.body = INT32_MAX};
    for (int64_t i = tree->cells[at].first_point; i < tree->cells[at].last_point; i++) {
        const int32_t body = search->bodies[i];
        if (body > after && body < found.body) {
            found = (patch){.box = empty_bounds(), .body = body, .level = level, .cell = at};
        }
        if (body == found.body) {
            widen_bounds(&found.box, tree->points + 3 * i, tree->points + 3 * i);
            found.spacing = larger(found.spacing, tree->spacings ? tree->spacings[i] : 1);
        }
    }
    return found;
}

static byw_status list_patches(ghost_run *run, int level, int32_t at) {
    const octree *tree = run->search->tree;
    if (!is_bundle(tree, level, at)) {
        for (int32_t child = tree->cells[at].first_child; child < tree->cells[at + 1].first_child; child++) {
            BYWI_TRY(list_patches(run, level + 1, child));
        }
        return BYW_OK;
    }
    for (patch each = next_patch(run->search, level, at, -1); each.body != INT32_MAX;
         each = next_patch(run->search, level, at, each.body)) {
        if (run->count == run->capacity) {
            BYWI_TRY(BYWI_RESIZE(run->patches, run->count, 2 * run->capacity + 256));
            run->capacity = 2 * run->capacity + 256;
        }
        run->patches[run->count++] = each;
    }
    return BYW_OK;
}

/* Around the sources that the contacts with a patch may sum. */
static bounds influence_of(const ghost_run *run, const patch *own) {
    return bounds_with_margin(&own->box, (run->search->range.reach + run->search->range.radius) * own->spacing);
}

static bounds influence_of_coarse(const void *context, int64_t item) {
    const ghost_run *run = context;
    return influence_of(run, &run->coarse[item]);
}

static byw_status tell_rank(void *context, int rank) {
    ghost_run *run = context;
    return bywi_add_delivery(&run->told, run->at_hand - run->patches, rank);
}

static byw_status trade_patches(ghost_run *run) {
    const source_share *share = run->search->share;
    for (run->at_hand = run->patches; run->at_hand < run->patches + run->count; run->at_hand++) {
        const bounds influence = influence_of(run, run->at_hand);
        const int64_t before = run->told.count;
        BYWI_TRY(run->at_hand->spacing > 1 ? bywi_visit_territories(&share->map, &influence, tell_rank, run) : BYW_OK);
        run->told.count = run->told.count > before + 1 ? run->told.count : before;
    }
    BYWI_TRY(bywi_route_make(share->ranks, run->told.count, run->told.entries, &run->telling));
    BYWI_TRY(bywi_route_fetch(&run->telling, sizeof(patch), run->patches, (void *)&run->coarse));
    const int64_t count = run->telling.received_count;
    return count > 0 ? bywi_box_tree_build(count, influence_of_coarse, run, 1, &run->influences) : BYW_OK;
}

static byw_status lend_bundle(void *context, int rank) {
    ghost_run *run = context;
    const tree_cell *cell = &run->search->tree->cells[run->at_hand->cell];
    if (rank == bywi_rank(run->search->share->ranks) || run->latest_cells[rank] == run->at_hand->cell) {
        return BYW_OK;
    }
    run->latest_cells[rank] = run->at_hand->cell;
    for (int32_t source = cell->first_point; source < cell->last_point; source++) {
        BYWI_TRY(bywi_add_delivery(run->ghosts, source, rank));
    }
    return BYW_OK;
}

static byw_status lend_within(ghost_run *run, bounds region) {
    return bywi_visit_territories(&run->search->share->map, &region, lend_bundle, run);
}

static byw_status lend_for_coarser(ghost_run *run, const patch *own) {
    const near_range range = run->search->range;
    int64_t cursor = 1;
    for (int32_t item = 0; (item = bywi_box_tree_next(&run->influences, &own->box, &cursor)) >= 0;) {
        const patch *other = &run->coarse[item];
        if (other->body == own->body && other->spacing > own->spacing) {
            const bounds with_contact = bounds_with_margin(&other->box, range.reach * other->spacing);
            bounds region = bounds_with_margin(&own->box, range.radius * other->spacing);
            for (int k = 0; k < 3; k++) {
                region.lower[k] = larger(region.lower[k], with_contact.lower[k]);
                region.upper[k] = larger(region.lower[k], smaller(region.upper[k], with_contact.upper[k]));
            }
            BYWI_TRY(lend_within(run, region));
        }
    }
    return BYW_OK;
}

static byw_status lend_patch(ghost_run *run, const patch *own) {
    const ghost_search *search = run->search;
    run->at_hand = own;
    BYWI_TRY(lend_within(run, bywi_cell_surroundings(search->tree, own->level, own->cell)));
    BYWI_TRY(lend_within(run, bounds_with_margin(&own->box, search->range.radius * own->spacing)));
    BYWI_TRY(run->telling.received_count > 0 ? lend_for_coarser(run, own) : BYW_OK);
    if (is_summed_by_itself(search->quadrature, own->body)) {
        const body_extent *extent = &search->quadrature->body_extents[own->body];
        bounds region = bounds_with_margin(&extent->box, search->range.reach * extent->spacing);
        for (int k = 0; k < 3; k++) {
            region.lower[k] = (region.lower[k] - search->center[k]) / search->unit;
            region.upper[k] = (region.upper[k] - search->center[k]) / search->unit;
        }
        return lend_within(run, region);
    }
    return BYW_OK;
}

static byw_status find(ghost_run *run) {
    const ghost_search *search = run->search;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(run->latest_cells, bywi_rank_count(search->share->ranks)));
    BYWI_TRY(search->tree->count > 0 ? list_patches(run, 0, 0) : BYW_OK);
    BYWI_TRY(search->quadrature->levels > 1 ? trade_patches(run) : BYW_OK);
    for (int64_t i = 0; i < run->count; i++) {
        BYWI_TRY(lend_patch(run, &run->patches[i]));
    }
    return BYW_OK;
}

byw_status bywi_find_ghosts(const ghost_search *search, delivery_list *ghosts) {
    ghost_run run = {.search = search, .ghosts = ghosts};
    const byw_status status = find(&run);
    free(run.patches);
    free(run.told.entries);
    bywi_route_free(&run.telling);
    free(run.coarse);
    bywi_box_tree_free(&run.influences);
    free(run.latest_cells);
    return status;
}
