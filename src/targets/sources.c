/* Sorts the nodes that a rank holds into a tree. */
#include "targets/sources.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "sum/summation.h"
#include "targets/homes.h"

/* A run reaches this many spacings from its anchor, and ends with a block. Threads take whole blocks. */
enum { RUN_SPACINGS = 12, RUN_BLOCK = 4096 };

static void gather_nodes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const source_set *sources = context;
    const byw_quadrature *quadrature = sources->quadrature;
    const double scale = 1 / sources->unit;
    for (int64_t i = first; i < last; i++) {
        sources->weights[i] = quadrature->weights[sources->tree.order[i]] * scale * scale;
        if (sources->tree.spacings) {
            sources->tree.spacings[i] = node_spacing(quadrature, sources->tree.order[i]) / sources->unit;
        }
        if (sources->bodies) {
            sources->bodies[i] = quadrature->bodies[sources->tree.order[i]];
        }
    }
}

/* An expansion knows of no floor, and acts from a leaf's side on. So a floor is a spacing, or that side if less. */
static void set_floors_in(const source_set *sources, const octree *tree) {
    for (int level = tree->frame.coarse_depth; level <= tree->frame.depth; level++) {
        for (int32_t at = tree->level_starts[level]; at < tree->level_starts[level] + cells_at_level(tree, level);
             at++) {
            for (int32_t i = tree->cells[at].first_point; is_leaf(tree, at) && i < tree->cells[at].last_point; i++) {
                const double floor = smaller(sources->tree.spacings[i], cell_side(&tree->frame, level));
                sources->squared_floors[i] = floor * floor;
            }
        }
    }
}

/* Other ranks' far cells may divide a leaf further. */
static byw_status set_floors(source_set *sources) {
    BYWI_TRY(BYWI_ALLOCATE(sources->squared_floors, sources->tree.count));
    graft shared = {0};
    const bool is_grafted = is_shared(sources->share.ranks);
    const byw_status status =
        is_grafted ? bywi_graft_make(&sources->tree, &sources->share, SOURCE_LEVEL, &shared) : BYW_OK;
    if (status == BYW_OK) {
        set_floors_in(sources, is_grafted ? &shared.tree : &sources->tree);
    }
    bywi_graft_free(&shared);
    return status;
}

static void anchor_sources(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const source_set *sources = context;
    const double *points = sources->tree.points;
    int64_t anchor = 0;
    for (int64_t i = min_int64(RUN_BLOCK * last, sources->tree.count) - 1; i >= RUN_BLOCK * first; i--) {
        const double reach = RUN_SPACINGS * source_spacing(sources, i);
        if ((i + 1) % RUN_BLOCK == 0 || i + 1 == sources->tree.count ||
            squared_distance3(points + 3 * i, points + 3 * anchor) > reach * reach) {
            anchor = i;
        }
        sources->anchors[i] = (int32_t)anchor;
        for (int k = 0; k < 3; k++) {
            sources->anchored[i].offset[k] = (float)(points[3 * i + k] - points[3 * anchor + k]);
        }
        sources->anchored[i].squared_floor = sources->squared_floors ? (float)sources->squared_floors[i] : 1;
    }
}

static byw_status sort_nodes(source_set *sources, int threads) {
    const byw_quadrature *nodes = sources->quadrature;
    BYWI_TRY(bywi_tree_build(&sources->share.map.frame, nodes->count, nodes->points, sources->center, sources->unit,
                             threads, &sources->tree));
    BYWI_TRY(BYWI_ALLOCATE(sources->weights, nodes->count));
    if (nodes->body_count > 1) {
        BYWI_TRY(BYWI_ALLOCATE(sources->bodies, nodes->count));
    }
    if (nodes->spacing > sources->unit) {
        BYWI_TRY(BYWI_ALLOCATE(sources->tree.spacings, nodes->count));
    }
    bywi_for_chunks(threads, nodes->count, 16384, gather_nodes, sources);
    return bywi_tree_add_extents(&sources->tree, threads);
}

static void forget_order(source_set *sources) {
    bywi_tree_free(&sources->tree);
    free(sources->weights);
    free(sources->bodies);
    sources->weights = NULL;
    sources->bodies = NULL;
}

/* The sources are the home nodes alone. */
static byw_status plan_lending(source_set *sources, near_range range) {
    route *lending = &sources->held.lending;
    const ghost_search search = {.quadrature = sources->quadrature,
                                 .share = &sources->share,
                                 .tree = &sources->tree,
                                 .bodies = sources->bodies,
                                 .center = sources->center,
                                 .unit = sources->unit,
                                 .range = range};
    delivery_list ghosts = {0};
    byw_status status = bywi_find_ghosts(&search, &ghosts);
    status = status == BYW_OK ? bywi_route_make(sources->share.ranks, ghosts.count, ghosts.entries, lending) : status;
    free(ghosts.entries);
    BYWI_TRY(status);
    BYWI_TRY(bywi_share_far_cells(&sources->share, &sources->tree, lending->items, lending->sent_starts));
    for (int64_t i = 0; i < lending->sent_count; i++) {
        lending->items[i] = sources->tree.order[lending->items[i]];
    }
    return BYW_OK;
}

static byw_status hold_nodes(source_set *sources, near_range range, int threads) {
    holding *held = &sources->held;
    source_share *share = &sources->share;
    BYWI_TRY(bywi_find_homes(sources->quadrature, sources->center, sources->unit, threads, &share->map, &held->homing));
    BYWI_TRY(bywi_hold_home_nodes(sources->quadrature, held));
    sources->quadrature = &held->nodes;
    BYWI_TRY(sort_nodes(sources, threads));
    BYWI_TRY(plan_lending(sources, range));
    forget_order(sources);
    share->held_within = range.radius;
    share->home_count = held->nodes.count;
    BYWI_TRY(bywi_hold_ghosts(held));
    BYWI_TRY(sort_nodes(sources, threads));
    free(held->nodes.weights);
    held->nodes.weights = NULL;
    BYWI_TRY(BYWI_ALLOCATE(sources->homes, share->home_count));
    for (int32_t source = 0, count = 0; source < sources->tree.count; source++) {
        if (is_at_home(share, &sources->tree, source)) {
            sources->homes[count++] = source;
        }
    }
    return BYW_OK;
}

byw_status bywi_sources_make(const byw_quadrature *quadrature, const kernel_instance *kernel, near_range range,
                             const byw_options *options, source_set *sources) {
    *sources = (source_set){.quadrature = quadrature,
                            .share = {.ranks = quadrature->ranks, .home_count = quadrature->count},
                            .kernel = kernel,
                            .unit = source_unit(quadrature)};
    const int threads = options->threads;
    bounds *box = &sources->share.map.box;
    for (int k = 0; k < 3; k++) {
        sources->center[k] = quadrature->lower[k] / 2 + quadrature->upper[k] / 2;
        box->lower[k] = (quadrature->lower[k] - sources->center[k]) / sources->unit;
        box->upper[k] = (quadrature->upper[k] - sources->center[k]) / sources->unit;
    }
    sources->size = 2 * larger(larger(box->upper[0], box->upper[1]), box->upper[2]);
    const bool anchored = sources->size < MAX_SINGLE_COORDINATE / 4 && options->summation != SUMMATION_TREECODE;
    const precision chosen =
        anchored ? precision_for(typical_sum(kernel), BYW_DOUBLE_LAYER, sources->size, options->tolerance)
                 : PRECISION_DOUBLE;
    /* The best side depends on the processor, and the ranks need one frame. */
    double leaf_side = bywi_summation_leaf_side(kernel, chosen, sum_tolerance(options));
    BYWI_TRY(bywi_combine(quadrature->ranks, COMBINE_LARGEST, 1, &leaf_side));
    sources->share.map.frame = bywi_tree_frame(box, leaf_side, quadrature->spacing / sources->unit);
    BYWI_TRY(is_shared(quadrature->ranks) ? hold_nodes(sources, range, threads) : sort_nodes(sources, threads));
    BYWI_TRY(sources->tree.spacings ? set_floors(sources) : BYW_OK);
    const int64_t count = sources->tree.count;
    if (anchored) {
        BYWI_TRY(BYWI_ALLOCATE(sources->anchored, count));
        BYWI_TRY(BYWI_ALLOCATE(sources->anchors, count));
        bywi_for_chunks(threads, (count + RUN_BLOCK - 1) / RUN_BLOCK, 4, anchor_sources, sources);
    }
    return BYW_OK;
}

void bywi_sources_free(source_set *sources) {
    forget_order(sources);
    bywi_holding_free(&sources->held);
    bywi_share_free(&sources->share);
    free(sources->homes);
    free(sources->squared_floors);
    free(sources->anchored);
    free(sources->anchors);
    free(sources->records);
}

double bywi_sources_growth(const source_set *sources, source_records records) {
    const int64_t bytes = sources->tree.count * records.stride * bytes_of(records.precision);
    return bytes > sources->record_bytes ? (double)bytes : 0;
}

byw_status bywi_sources_reserve(source_set *sources, source_records *records) {
    const int64_t bytes = (int64_t)bywi_sources_growth(sources, *records);
    if (bytes > 0) {
        BYWI_TRY(BYWI_RESIZE(sources->records, 0, bytes));
        sources->record_bytes = bytes;
    }
    records->values = sources->records;
    return BYW_OK;
}

byw_status bywi_bring_to_sources(const source_set *sources, int threads, size_t size, const void *own,
                                 void *at_sources) {
    void *at_held = NULL;
    const byw_status status =
        is_shared(sources->share.ranks) ? bywi_bring_to_held(&sources->held, size, own, &at_held) : BYW_OK;
    if (status == BYW_OK) {
        bywi_pick_items(sources->tree.count, sources->tree.order, size, at_held ? at_held : own, at_sources, threads);
    }
    free(at_held);
    return status;
}
