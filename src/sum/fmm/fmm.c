/* One sum: multipoles up the source tree, translations across, local expansions down, then the neighbours' pairs.
 * On several ranks the way up is taken twice: for the home sources, whose multipoles the other ranks need, and then for
 * the cells that ghosts or imports add to. */
#include "sum/fmm/fmm.h"

#include "base/parallel.h"
#include "sum/fmm/exchange.h"
#include "sum/fmm/moves.h"

/* Whether this way up sets the cell's multipole. */
static bool is_due(const fmm_run *run, int32_t at) {
    if (!run->imported) {
        return !run->shared || run->shared->contents[at] & HOLDS_HOME;
    }
    const index_range imports = run->shared->imports_within[at];
    return imports.first < imports.last || run->shared->contents[at] & HOLDS_GHOSTS;
}

static void form_leaf(const fmm_run *run, int thread, int level, int32_t at) {
    if (run->shared && !run->imported && run->shared->contents[at] & HOLDS_GHOSTS) {
        bywi_fmm_form_home(run, thread, (placed_cell){.level = level, .cell = at}, multipoles_of(run, level, at));
        return;
    }
    const octree *tree = run->plan->sources;
    const expansion_space space = thread_space(run, thread, level);
    const expansion_cell cell = cell_at(tree, level, at);
    const index_range range = {.first = tree->cells[at].first_point, .last = tree->cells[at].last_point};
    run->loops->far->form(&space, &cell, range, multipoles_of(run, level, at));
}

/* Covers the slots of all levels in one loop. */
static void form_leaves(void *context, int64_t first, int64_t last, int thread) {
    const fmm_run *run = context;
    const fmm_plan *plan = run->plan;
    for (int64_t slot = first; slot < last; slot++) {
        const int level = level_in(plan, plan->expanded_starts, slot);
        const int32_t at = plan->expanded[slot];
        if (level >= run->first_level && !is_divided(plan, level, at) && is_due(run, at)) {
            form_leaf(run, thread, level, at);
        }
    }
}

static void merge_children(void *context, int64_t first, int64_t last, int thread) {
    fmm_run *run = context;
    const octree *tree = run->plan->sources;
    const int32_t *cells = run->plan->expanded + run->plan->expanded_starts[run->level];
    const double to_shift = cell_side(&tree->frame, run->level + 2);
    move_queue *queue = thread_queues(run, thread);
    queue->count = 0;
    for (const int32_t *at = cells + first; at < cells + last; at++) {
        if (!is_divided(run->plan, run->level, *at) || !is_due(run, *at)) {
            continue;
        }
        void *merged = multipoles_of(run, run->level, *at);
        clear_expansions(run, run->level, merged);
        for (int32_t child = tree->cells[*at].first_child; child < tree->cells[*at + 1].first_child; child++) {
            if (run->imported || is_due(run, child)) {
                const expansion_move move =
                    between_levels(&tree->cells[child], multipoles_of(run, run->level + 1, child), merged, to_shift);
                enqueue(run, thread, CLASS_TO_PARENT, run->level + 1, queue, &move);
            }
        }
    }
    flush(run, thread, queue);
}

static void enqueue_far_cells(fmm_run *run, int thread, int level, int64_t index) {
    const fmm_plan *plan = run->plan;
    const target_box *box = &plan->boxes[level][index];
    const target_box *parent = &plan->boxes[level - 1][box->parent];
    const tree_cell *cell = &plan->targets->cells[box->cell];
    const tree_cell *sources = plan->sources->cells;
    expansion_move move = {.to = locals_of(run, level, index), .to_shift = -cell_side(&plan->sources->frame, level)};
    clear_expansions(run, level, move.to);
    for (int i = 0; i < parent->open_count; i++) {
        const tree_cell *uncle = &sources[parent->neighbours[i]];
        for (int32_t cousin = uncle[0].first_child; cousin < uncle[1].first_child; cousin++) {
            if (!cells_touch(&sources[cousin], cell)) {
                move.from = multipoles_of(run, level, cousin);
                enqueue_far(run, thread, level, &sources[cousin], cell, &move);
            }
        }
    }
}

/* Covers the boxes of all levels in one loop, since the upper levels alone have too few for many threads. */
static void gather_far_cells(void *context, int64_t first, int64_t last, int thread) {
    fmm_run *run = context;
    empty_far_queues(run, thread);
    for (int64_t number = max_int64(first, run->plan->box_starts[run->first_level]); number < last; number++) {
        const int level = level_in(run->plan, run->plan->box_starts, number);
        enqueue_far_cells(run, thread, level, number - run->plan->box_starts[level]);
    }
    flush_far_queues(run, thread);
}

static void inherit_from_parents(void *context, int64_t first, int64_t last, int thread) {
    fmm_run *run = context;
    const octree *tree = run->plan->targets;
    const int level = run->level;
    move_queue *queue = thread_queues(run, thread);
    queue->count = 0;
    for (int64_t at = first; at < last; at++) {
        const target_box *box = &run->plan->boxes[level][at];
        const expansion_move move = between_levels(&tree->cells[box->cell], locals_of(run, level - 1, box->parent),
                                                   locals_of(run, level, at), -cell_side(&tree->frame, level + 1));
        enqueue(run, thread, CLASS_TO_CHILD, level, queue, &move);
    }
    flush(run, thread, queue);
}

static void evaluate_cell(const fmm_run *run, int thread, bool local, int level, int32_t at, const void *expansions,
                          index_range targets) {
    const expansion_space space = thread_space(run, thread, level);
    const expansion_cell cell = cell_at(local ? run->plan->targets : run->plan->sources, level, at);
    run->loops->far->evaluate(&space, &cell, expansions, local, targets.last - targets.first,
                              run->plan->targets->points + 3 * (int64_t)targets.first,
                              sums_from(run->sums, targets.first));
}

static void evaluate_tiles(void *context, int64_t first, int64_t last, int thread) {
    const fmm_run *run = context;
    const fmm_plan *plan = run->plan;
    const int top = run->first_level;
    for (const target_tile *tile = plan->tiles + first; tile < plan->tiles + last; tile++) {
        if (tile->level >= top) {
            evaluate_cell(run, thread, true, tile->level, plan->boxes[tile->level][tile->box].cell,
                          locals_of(run, tile->level, tile->box), tile->targets);
        }
        for (int64_t slot = plan->expanded_starts[top]; run->with_remote && slot < plan->expanded_starts[top + 1];
             slot++) {
            const int32_t at = plan->expanded[slot];
            if (is_remote(plan, top, tile, at)) {
                evaluate_cell(run, thread, false, top, at, multipoles_of(run, top, at), tile->targets);
            }
        }
    }
}

/* A leaf of the targets' tree may touch a cell that has imports below it. Each is at least its own side away. */
static void evaluate_imports(const fmm_run *run, int thread, int32_t source_cell, index_range targets) {
    const index_range within = run->shared->imports_within[source_cell];
    for (int32_t i = within.first; i < within.last; i++) {
        const int32_t import = run->shared->import_order[i];
        const placed_cell at = run->shared->imports.cells[import];
        if (at.level >= run->first_level) {
            evaluate_cell(run, thread, false, at.level, at.cell, run->imported + run->import_places[import], targets);
        }
    }
}

static void add_direct_cells(const fmm_run *run, int thread, const target_box *box, index_range targets) {
    index_range ranges[MAX_NEIGHBOURS];
    int count = 0;
    for (int i = box->open_count; i < box->neighbour_count; i++) {
        const tree_cell *cell = &run->plan->sources->cells[box->neighbours[i]];
        if (run->shared) {
            evaluate_imports(run, thread, box->neighbours[i], targets);
        }
        if (count == 0 || ranges[count - 1].last != cell->first_point) {
            ranges[count++].first = cell->first_point;
        }
        ranges[count - 1].last = cell->last_point;
    }
    const int64_t start = targets.first;
    if (count > 0) {
        run->loops->add_plain(run->space.sources, count, ranges, targets.last - start,
                              run->plan->targets->points + 3 * start, sums_from(run->sums, start));
    }
}

/* A tile takes the direct cells of its own box, and of every box above it. */
static void add_neighbours(void *context, int64_t first, int64_t last, int thread) {
    const fmm_run *run = context;
    const fmm_plan *plan = run->plan;
    for (const target_tile *tile = plan->tiles + first; tile < plan->tiles + last; tile++) {
        for (int level = tile->level, box = tile->box; level >= SOURCE_LEVEL; box = plan->boxes[level--][box].parent) {
            add_direct_cells(run, thread, &plan->boxes[level][box], tile->targets);
        }
    }
}

static byw_status form_multipoles(fmm_run *run, const byw_options *options) {
    const int64_t slots = run->plan->expanded_starts[run->plan->last_level + 1];
    return bywi_for_chunks_cancellable(options, "far field", 0, slots, grain_for(slots, options->threads, 1, 16),
                                       form_leaves, run);
}

static byw_status merge_multipoles(fmm_run *run, const byw_options *options) {
    const fmm_plan *plan = run->plan;
    for (run->level = plan->last_level; run->level >= run->first_level; run->level--) {
        const int64_t count = plan->expanded_starts[run->level + 1] - plan->expanded_starts[run->level];
        if (run->level < plan->last_level) {
            BYWI_TRY(bywi_for_chunks_cancellable(options, "far field", 0, count,
                                                 grain_for(count, options->threads, 8, 32), merge_children, run));
        }
        if (run->imported) {
            bywi_fmm_add_imports(run, run->level);
        }
    }
    return BYW_OK;
}

static byw_status translate(fmm_run *run, const byw_options *options) {
    const fmm_plan *plan = run->plan;
    const int64_t boxes = plan->box_starts[plan->last_level + 1];
    BYWI_TRY(bywi_for_chunks_reporting(options, "far field", boxes, grain_for(boxes, USUAL_THREADS, 16, MAX_BOX_GRAIN),
                                       gather_far_cells, run));
    for (run->level = run->first_level + 1; run->level <= plan->last_level; run->level++) {
        BYWI_TRY(bywi_for_chunks_cancellable(options, "far field", 1,
                                             plan->box_starts[run->level + 1] - plan->box_starts[run->level],
                                             QUEUE_LENGTH, inherit_from_parents, run));
    }
    return BYW_OK;
}

static byw_status run_stages(fmm_run *run, const byw_options *options, work_log *log) {
    const fmm_plan *plan = run->plan;
    const pair_sum *sum = run->space.sum;
    const int expansions = expansion_count(&run->space);
    const double coefficients = expansions * coefficient_count(run->levels[plan->last_level].terms);
    double started = bywi_seconds();
    BYWI_TRY(form_multipoles(run, options));
    bywi_log_work(log, STAGE_MULTIPOLES, &started, coefficients * (double)plan->sources->count);
    BYWI_TRY(merge_multipoles(run, options));
    if (run->shared) {
        BYWI_TRY(bywi_fmm_exchange(run, options->threads));
        BYWI_TRY(form_multipoles(run, options));
        BYWI_TRY(merge_multipoles(run, options));
    }
    BYWI_TRY(translate(run, options));
    bywi_log_work(log, STAGE_TRANSLATIONS, &started, expansions * (double)run->multiply_adds);
    const int64_t grain = grain_for(plan->tile_count, options->threads, 1, 16);
    BYWI_TRY(bywi_for_chunks_cancellable(options, "far field", 1, plan->tile_count, grain, evaluate_tiles, run));
    bywi_log_work(log, STAGE_LOCALS, &started,
                  coefficients * field_count(sum->derivatives) * (double)plan->targets->count);
    BYWI_TRY(bywi_for_chunks_reporting(options, "plain sum", plan->tile_count, grain, add_neighbours, run));
    bywi_log_work(log, STAGE_PLAIN, &started, plan->plain_pairs);
    return BYW_OK;
}

byw_status bywi_fmm_sum(fmm *method, const pair_sum *sum, const plain_sources *sources, const byw_options *options,
                        work_log *log, sum_records sums) {
    fmm_run run;
    double started = bywi_seconds();
    BYWI_TRY(bywi_fmm_start(method, sum, sources, options, &run));
    run.sums = sums;
    bywi_log_work(log, STAGE_LISTS, &started, 0);
    const byw_status status = run_stages(&run, options, log);
    free(run.imported);
    free(run.import_places);
    return status;
}
