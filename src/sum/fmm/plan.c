/* Lists the neighbours of target cells level by level, for leaves of each size that might cost least. */
#include "sum/fmm/plan.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"

#include <stdatomic.h>
#include <string.h>

enum { TILE_TARGETS = 256, GRAIN = 128 };

/* bench/fit_costs.c measures them. */
const plan_fit bywi_plan_fit = {
    .range_overhead = 2,
    .moves_per_cell = 4,
    .neighbours_per_leaf = 13,
    .translations_per_leaf = 45,
};

/* Integers, so that the choice of plan does not depend on the threads. */
typedef struct {
    atomic_llong translations;
    atomic_llong ending_targets; /* in boxes that are not divided */
    atomic_llong close_pairs;    /* of a target and a source cell whose parents touch */
    atomic_ullong far_classes;
} level_counts;

typedef struct {
    fmm_plan *plan;
    const level_table *levels;
    int level, lanes;
    int64_t *starts;
    /* Of the plan being made. */
    level_counts counts[MAX_TREE_DEPTH + 1];
    atomic_llong pairs, pair_vectors;
} plan_builder;

static void count_children(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const plan_builder *builder = context;
    for (int64_t at = first; at < last; at++) {
        const target_box *parent = &builder->plan->boxes[builder->level - 1][at];
        const tree_cell *cell = &builder->plan->targets->cells[parent->cell];
        builder->starts[at] = parent->open_count > 0 ? cell[1].first_child - cell[0].first_child : 0;
    }
}

/* Returns the number of source cells that are first well apart from the box at its level. */
static int find_neighbours(const fmm_plan *plan, int level, const target_box *parent, target_box *box) {
    const tree_cell *sources = plan->sources->cells;
    const bool has_children = !is_leaf(plan->targets, box->cell);
    int32_t direct[MAX_NEIGHBOURS];
    int direct_count = 0;
    int apart = 0;
    for (int i = 0; i < parent->open_count; i++) {
        const tree_cell *uncle = &sources[parent->neighbours[i]];
        for (int32_t cousin = uncle[0].first_child; cousin < uncle[1].first_child; cousin++) {
            if (!cells_touch(&sources[cousin], &plan->targets->cells[box->cell])) {
                apart++;
            } else if (has_children && is_divided(plan, level, cousin)) {
                box->neighbours[box->open_count++] = cousin;
            } else {
                direct[direct_count++] = cousin;
            }
        }
    }
    memcpy(box->neighbours + box->open_count, direct, (size_t)direct_count * sizeof *direct);
    box->neighbour_count = (int16_t)(box->open_count + direct_count);
    return apart;
}

static uint64_t find_far_classes(const fmm_plan *plan, const target_box *parent, const tree_cell *cell) {
    const tree_cell *sources = plan->sources->cells;
    uint64_t classes = 0;
    for (int i = 0; i < parent->open_count; i++) {
        const tree_cell *uncle = &sources[parent->neighbours[i]];
        for (int32_t cousin = uncle[0].first_child; cousin < uncle[1].first_child; cousin++) {
            const int32_t *from = sources[cousin].index;
            classes |= (uint64_t)!cells_touch(&sources[cousin], cell)
                       << far_class(cell->index[0] - from[0], cell->index[1] - from[1], cell->index[2] - from[2]);
        }
    }
    return classes;
}

static void make_children(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    plan_builder *builder = context;
    const fmm_plan *plan = builder->plan;
    int64_t translations = 0;
    int64_t ending_targets = 0;
    int64_t close_pairs = 0;
    uint64_t far_classes = 0;
    int64_t pairs = 0;
    int64_t pair_vectors = 0;
    for (int64_t at = first; at < last; at++) {
        const target_box *parent = &plan->boxes[builder->level - 1][at];
        int32_t cell = plan->targets->cells[parent->cell].first_child;
        for (int64_t child = builder->starts[at]; child < builder->starts[at + 1]; child++, cell++) {
            target_box *box = &plan->boxes[builder->level][child];
            *box = (target_box){.cell = cell, .parent = (int32_t)at};
            const int apart = find_neighbours(plan, builder->level, parent, box);
            translations += apart;
            far_classes |=
                builder->levels->has_length ? find_far_classes(plan, parent, &plan->targets->cells[cell]) : 0;
            int64_t sources = 0;
            for (int i = box->open_count; i < box->neighbour_count; i++) {
                sources += points_in_cell(plan->sources, box->neighbours[i]);
            }
            const int64_t targets = points_in_cell(plan->targets, cell);
            ending_targets += box->open_count == 0 ? targets : 0;
            close_pairs += targets * (apart + box->neighbour_count);
            pairs += targets * sources;
            pair_vectors += (targets + builder->lanes - 1) / builder->lanes *
                            (sources + bywi_plan_fit.range_overhead * (box->neighbour_count - box->open_count));
        }
    }
    level_counts *counts = &builder->counts[builder->level];
    counts->translations += translations;
    counts->ending_targets += ending_targets;
    counts->close_pairs += close_pairs;
    counts->far_classes |= far_classes;
    builder->pairs += pairs;
    builder->pair_vectors += pair_vectors;
}

static byw_status make_level(plan_builder *builder, int threads) {
    fmm_plan *plan = builder->plan;
    const int level = builder->level;
    const int64_t parents = plan->box_starts[level] - plan->box_starts[level - 1];
    BYWI_TRY(BYWI_RESIZE(builder->starts, 0, parents + 1));
    bywi_for_chunks(threads, parents, 64 * GRAIN, count_children, builder);
    const int64_t count = bywi_sizes_to_starts(parents, builder->starts, threads);
    plan->box_starts[level + 1] = plan->box_starts[level] + count;
    BYWI_TRY(BYWI_ALLOCATE(plan->boxes[level], count));
    bywi_for_chunks(threads, parents, GRAIN / 4, make_children, builder);
    return BYW_OK;
}

static byw_status list_expanded_cells(fmm_plan *plan) {
    const octree *tree = plan->sources;
    const int levels =
        (int)max_int64(max_int64(tree->cells[0].height - plan->leaf_height, plan->leaf_level), tree->far_depth) + 1;
    BYWI_TRY(BYWI_ALLOCATE(plan->expanded, tree->level_starts[levels]));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(plan->slots, tree->level_starts[levels]));
    plan->expanded[0] = plan->slots[0] = 0;
    plan->expanded_starts[1] = 1;
    plan->last_level = levels - 1;
    for (int level = 0, count = 1; level < plan->last_level; level++) {
        for (int64_t slot = plan->expanded_starts[level]; slot < plan->expanded_starts[level + 1]; slot++) {
            const tree_cell *cell = &tree->cells[plan->expanded[slot]];
            for (int32_t child = cell[0].first_child;
                 is_divided(plan, level, plan->expanded[slot]) && child < cell[1].first_child; child++) {
                plan->slots[child] = count;
                plan->expanded[count++] = child;
            }
        }
        plan->expanded_starts[level + 2] = count;
    }
    return BYW_OK;
}

static int64_t slots_at(const fmm_plan *plan, int level) {
    return plan->expanded_starts[level + 1] - plan->expanded_starts[level];
}

/* Of the expansions of one level, were it not the first. */
static double level_cost(const plan_builder *builder, int level) {
    const fmm_plan *plan = builder->plan;
    const far_costs *costs = &builder->levels->costs[level];
    const level_counts *counts = &builder->counts[level];
    /* Moves between levels keep all their terms, and each cell's coefficients cost a few more to prepare. */
    const int64_t cells = plan->box_starts[level + 1] - plan->box_starts[level] + slots_at(plan, level);
    const int classes = __builtin_popcountll(counts->far_classes) + CLASS_COUNT - FAR_CLASSES;
    /* The few moves of a high level leave each class's vector partly empty. */
    const double empty_lanes = builder->levels->has_length ? 0.5 * classes * costs->lanes : 0;
    return costs->target * (double)counts->ending_targets + costs->making * classes +
           costs->translation *
               ((double)counts->translations + empty_lanes + bywi_plan_fit.moves_per_cell * (double)cells);
}

static bool is_all_divided(const fmm_plan *plan, int level) {
    bool all = level < plan->sources->frame.coarse_depth;
    for (int64_t slot = plan->expanded_starts[level]; all && slot < plan->expanded_starts[level + 1]; slot++) {
        all = is_divided(plan, level, plan->expanded[slot]);
    }
    return all;
}

/* Moves the first level down to where the far field costs least, and sets that cost. */
static void choose_first_level(const plan_builder *builder) {
    fmm_plan *plan = builder->plan;
    const far_costs *costs = builder->levels->costs;
    const int highest = plan->first_level;
    const int lowest = builder->levels->has_length && !plan->sources->opened ? plan->leaf_level : highest;
    double below = costs[plan->last_level].source * (double)plan->sources->count;
    plan->far_cost = INFINITY;
    for (int level = plan->last_level; level >= highest; level--) {
        below += level_cost(builder, level);
        const int64_t remote = plan->targets->count * slots_at(plan, level) - builder->counts[level].close_pairs;
        const double cost = below + costs[level].target * (double)remote;
        if (level <= lowest && cost <= plan->far_cost) {
            plan->far_cost = cost;
            plan->first_level = level;
        }
    }
}

/* All but the tiles, for the plan's leaf height. */
static byw_status make_lists(plan_builder *builder, int threads) {
    fmm_plan *plan = builder->plan;
    BYWI_TRY(list_expanded_cells(plan));
    while (plan->leaf_level < plan->last_level && is_all_divided(plan, plan->leaf_level)) {
        plan->leaf_level++;
    }
    BYWI_TRY(BYWI_ALLOCATE(plan->boxes[0], 1));
    plan->boxes[0][0] = (target_box){.open_count = 1, .neighbour_count = 1};
    plan->box_starts[1] = cells_at_level(plan->targets, 0);
    builder->pairs = builder->pair_vectors = 0;
    memset(builder->counts, 0, sizeof builder->counts);
    for (builder->level = 1; builder->level <= plan->last_level; builder->level++) {
        BYWI_TRY(make_level(builder, threads));
        plan->translations += (double)builder->counts[builder->level].translations;
        plan->far_classes[builder->level] = builder->counts[builder->level].far_classes;
    }
    plan->plain_pairs = (double)builder->pairs;
    choose_first_level(builder);
    plan->cost = plan->far_cost + builder->levels->costs[SOURCE_LEVEL].pair_vector * (double)builder->pair_vectors;
    return BYW_OK;
}

/* Tries ever smaller leaves, and leaves the cheapest plan in *best. */
static byw_status choose_leaf_height(plan_builder *builder, int threads, fmm_plan *best) {
    const level_table *levels = builder->levels;
    const far_costs *finest = &levels->costs[best->sources->frame.depth];
    const int leaf_level = (int)max_int64(levels->first_level, levels->leaf_level);
    double least_far_cost = 0;
    double earlier_translations = 0;
    for (int height = best->sources->cells[0].height - leaf_level; height >= 0 && least_far_cost <= best->cost;
         height--) {
        fmm_plan trial = {.sources = best->sources,
                          .targets = best->targets,
                          .leaf_height = height,
                          .leaf_level = leaf_level,
                          .first_level = levels->first_level,
                          .fading = levels->fading,
                          .faint = levels->faint,
                          .has_length = levels->has_length};
        builder->plan = &trial;
        const byw_status status = make_lists(builder, threads);
        builder->plan = best;
        /* Each halving adds at least as many translations as the one before, once the targets are not the fewer.
         * Smaller leaves may need fewer terms, though. */
        const far_costs *own = &levels->costs[trial.last_level];
        least_far_cost = trial.far_cost + finest->translation * (trial.translations - earlier_translations) -
                         (own->source - finest->source) * (double)best->sources->count -
                         (own->target - finest->target) * (double)best->targets->count;
        earlier_translations = trial.translations;
        if (status == BYW_OK && trial.cost < best->cost) {
            bywi_fmm_plan_free(best);
            *best = trial;
        } else {
            bywi_fmm_plan_free(&trial);
        }
        BYWI_TRY(status);
    }
    return BYW_OK;
}

target_tile bywi_fmm_whole_tile(const fmm_plan *plan, int64_t number) {
    if (number == plan->box_starts[plan->last_level + 1]) {
        return (target_tile){
            .level = -1,
            .targets = {.first = (int32_t)plan->targets->inner_count, .last = (int32_t)plan->targets->count}};
    }
    const int level = level_in(plan, plan->box_starts, number);
    target_tile tile = {.level = level, .box = (int32_t)(number - plan->box_starts[level])};
    const target_box *box = &plan->boxes[level][tile.box];
    if (box->open_count == 0) {
        const tree_cell *cell = &plan->targets->cells[box->cell];
        tile.targets = (index_range){.first = cell->first_point, .last = cell->last_point};
    }
    return tile;
}

static void count_tiles(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const plan_builder *builder = context;
    for (int64_t number = first; number < last; number++) {
        const index_range targets = bywi_fmm_whole_tile(builder->plan, number).targets;
        builder->starts[number] = (targets.last - targets.first + TILE_TARGETS - 1) / TILE_TARGETS;
    }
}

static void make_tiles(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const plan_builder *builder = context;
    for (int64_t number = first; number < last; number++) {
        target_tile rest = bywi_fmm_whole_tile(builder->plan, number);
        for (int64_t at = builder->starts[number]; at < builder->starts[number + 1]; at++) {
            target_tile *tile = &builder->plan->tiles[at];
            *tile = rest;
            rest.targets.first = tile->targets.last =
                (int32_t)min_int64(rest.targets.first + TILE_TARGETS, rest.targets.last);
        }
    }
}

static byw_status build(plan_builder *builder, int threads) {
    fmm_plan *plan = builder->plan;
    BYWI_TRY(choose_leaf_height(builder, threads, plan));
    const int64_t count = plan->box_starts[plan->last_level + 1] + 1;
    BYWI_TRY(BYWI_RESIZE(builder->starts, 0, count + 1));
    bywi_for_chunks(threads, count, 16 * GRAIN, count_tiles, builder);
    plan->tile_count = bywi_sizes_to_starts(count, builder->starts, threads);
    BYWI_TRY(BYWI_ALLOCATE(plan->tiles, plan->tile_count));
    bywi_for_chunks(threads, count, 16 * GRAIN, make_tiles, builder);
    return BYW_OK;
}

byw_status bywi_fmm_plan(const octree *sources, const octree *targets, const level_table *levels, int threads,
                         fmm_plan *plan) {
    *plan = (fmm_plan){.sources = sources, .targets = targets, .cost = INFINITY};
    plan_builder builder = {.plan = plan, .levels = levels, .lanes = levels->costs[SOURCE_LEVEL].lanes};
    const byw_status status = build(&builder, threads);
    free(builder.starts);
    return status;
}

void bywi_fmm_plan_free(fmm_plan *plan) {
    for (int level = 0; level <= MAX_TREE_DEPTH; level++) {
        free(plan->boxes[level]);
    }
    free(plan->expanded);
    free(plan->slots);
    free(plan->tiles);
    *plan = (fmm_plan){0};
}
