/* Chooses among the direct sum, the FMM and the treecode, and holds the direct sum. */
#include "sum/summation.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "sum/fmm/transposed.h"

/* The direct sum takes a block of sources, which stays in cache, to a chunk of targets. */
enum { SOURCE_BLOCK = 512, MAX_TARGET_GRAIN = 128 };

double bywi_summation_leaf_side(const kernel_instance *kernel, precision chosen, double tolerance) {
    /* On a surface a leaf of side s holds about s^2 nodes. The plain sum and the translations cost the same at the
     * best s. */
    const far_costs costs = far_costs_of(typical_sum(kernel), chosen, tolerance);
    double side = pow(bywi_plan_fit.translations_per_leaf * costs.translation * costs.lanes /
                          (bywi_plan_fit.neighbours_per_leaf * costs.pair_vector),
                      0.25);
    while (side >= 6) {
        side /= 2;
    }
    return larger(side, 3);
}

/* The cycles that the ranks take to pass their targets on once. */
#define ROUND_CYCLES 3e5

/* In cycles, and the same on all ranks: of the direct sum, and the least that the FMM could take. */
static byw_status find_costs(const summation *plan, const far_costs *costs, double *direct, double *least) {
    const rank_group *ranks = plan->share->ranks;
    const double sources = bywi_sum_over(ranks, (double)plan->share->home_count);
    double both[2] = {costs->pair_vector * sources * ceil((double)plan->targets->count / costs->lanes),
                      1.5 * costs->source * (double)plan->sources->count};
    BYWI_TRY(bywi_combine(ranks, COMBINE_LARGEST, 2, both));
    *direct = both[0] + ROUND_CYCLES * (bywi_rank_count(ranks) - 1);
    *least = both[1];
    return BYW_OK;
}

/* Plans the FMM, and keeps it if it was asked for or costs less than the direct sum. */
static byw_status try_fmm(summation *plan, const level_table *levels, const byw_options *options) {
    const bool is_asked_for = options->summation == SUMMATION_FMM;
    double direct_cost = 0, cost = 0;
    BYWI_TRY(find_costs(plan, &levels->costs[plan->sources->frame.depth], &direct_cost, &cost));
    if (!is_asked_for && cost >= direct_cost) {
        return BYW_OK;
    }
    fmm *multipole = &plan->multipole;
    multipole->shared = is_shared(plan->share->ranks) ? &plan->shared : NULL;
    BYWI_TRY(bywi_fmm_plan(multipole->shared ? &plan->shared.tree : plan->sources, plan->targets, levels,
                           options->threads, &multipole->plan));
    cost = multipole->plan.cost;
    BYWI_TRY(bywi_combine(plan->share->ranks, COMBINE_LARGEST, 1, &cost));
    if (is_asked_for || cost < direct_cost) {
        plan->method = SUMMATION_FMM;
    } else {
        bywi_fmm_free(multipole);
    }
    return BYW_OK;
}

byw_status bywi_summation_plan(const octree *sources, const source_share *share, const octree *targets,
                               const kernel_instance *kernel, precision chosen, const byw_options *options,
                               summation *plan) {
    *plan = (summation){.sources = sources, .targets = targets, .share = share, .method = options->summation};
    if (plan->method == SUMMATION_TREECODE) {
        if (!typical_sum(kernel)->loops[PRECISION_DOUBLE]->far->harmonic) {
            return BYWI_FAIL(BYW_ERROR_UNSUPPORTED, "the treecode cannot sum the %s kernel; set summation to auto",
                             kernel->type->name);
        }
        BYWI_TRY(bywi_require_alone(share->ranks, "the treecode", "set summation to auto"));
        return bywi_treecode_plan(sources, targets, options, kernel->set, &plan->taylor);
    }
    level_table levels;
    bool may_expand = plan->method != SUMMATION_DIRECT;
    if (may_expand) {
        BYWI_TRY(bywi_fmm_levels(sources, share, targets, kernel, chosen, sum_tolerance(options), &levels));
        may_expand = levels.first_level <= sources->frame.coarse_depth;
    }
    if (is_shared(share->ranks)) {
        BYWI_TRY(bywi_graft_make(sources, share, may_expand ? levels.first_level : SOURCE_LEVEL, &plan->shared));
    }
    plan->method = SUMMATION_DIRECT;
    return may_expand ? try_fmm(plan, &levels, options) : BYW_OK;
}

bool bywi_summation_spans_distances(const summation *plan) {
    return plan->method != SUMMATION_FMM || plan->multipole.plan.faint;
}

bool bywi_summation_keeps_phases(const summation *plan, const kernel_parameters *parameters, double tolerance) {
    const fmm_plan *boxes = &plan->multipole.plan;
    const tree_frame *frame = &plan->sources->frame;
    const double length = larger(ROUNDED_LEAF_SIDES * cell_side(frame, boxes->leaf_level),
                                 ROUNDED_CELL_SIDES * cell_side(frame, boxes->first_level));
    /* What has decayed over more than a few spacings counts for little, unless it is all that there is. */
    return boxes->fading == 1 && keeps_exponent(parameters->wavenumber * length, tolerance) &&
           keeps_exponent(parameters->screening * ROUNDED_LEAF_SIDES * cell_side(frame, frame->coarse_depth),
                          tolerance);
}

typedef struct {
    const summation *plan;
    const pair_sum *sum;
    const plain_sources *sources;
    const byw_options *options;
    int guest_rank;       /* whose targets these are, or -1 for this rank's own */
    const double *points; /* of the targets */
    sum_records sums;     /* or, for the transpose, the factors */
    double *totals;
} direct_run;

static void sum_range(const direct_run *run, index_range range, int64_t first, int64_t last) {
    const sum_loops *loops = run->sum->loops[run->sources->strengths.precision];
    for (int64_t start = range.first; start < range.last; start += SOURCE_BLOCK) {
        const index_range block = {.first = (int32_t)start,
                                   .last = (int32_t)min_int64(start + SOURCE_BLOCK, range.last)};
        loops->add_plain(run->sources, 1, &block, last - first, run->points + 3 * first, sums_from(run->sums, first));
    }
}

/* Another rank's targets get the home sources that it does not hold. */
static void sum_directly(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const direct_run *run = context;
    const graft *shared = &run->plan->shared;
    if (run->guest_rank < 0) {
        sum_range(run, (index_range){.first = 0, .last = (int32_t)run->plan->sources->count}, first, last);
        return;
    }
    for (int64_t i = shared->exports.starts[run->guest_rank]; i < shared->exports.starts[run->guest_rank + 1]; i++) {
        const tree_cell *cell = &shared->tree.cells[shared->exports.cells[i].cell];
        for (index_range home = {.last = cell->first_point};
             next_home_run(shared->share, &shared->tree, cell->last_point, &home);) {
            sum_range(run, home, first, last);
        }
    }
}

static int64_t target_grain(int64_t count, int threads) {
    return min_int64(MAX_TARGET_GRAIN, MAX_LANES * (count / (4 * MAX_LANES * threads) + 1));
}

static byw_status sum_for_guests(const void *context, int from_rank, const travellers *guests) {
    direct_run run = *(const direct_run *)context;
    run.guest_rank = from_rank;
    run.points = guests->points;
    run.sums.values = guests->records;
    return bywi_for_chunks_cancellable(run.options, "plain sum", 1, guests->count,
                                       target_grain(guests->count, run.options->threads), sum_directly, &run);
}

byw_status bywi_summation_run(summation *plan, const pair_sum *sum, const plain_sources *sources,
                              const byw_options *options, work_log *log, sum_records sums) {
    if (plan->method == SUMMATION_FMM) {
        return bywi_fmm_sum(&plan->multipole, sum, sources, options, log, sums);
    }
    if (plan->method == SUMMATION_TREECODE) {
        for (int set = 0; set < sources->sets; set++) {
            const plain_sources one = one_set_of(sources, sum, set);
            const sum_records own = {.values = sums.values + sum->width * set, .stride = sums.stride};
            BYWI_TRY(bywi_treecode_sum(&plan->taylor, sum, &one, options, log, own));
        }
        return BYW_OK;
    }
    double started = bywi_seconds();
    const int64_t count = plan->targets->count;
    direct_run run = {.plan = plan,
                      .sum = sum,
                      .sources = sources,
                      .options = options,
                      .guest_rank = -1,
                      .points = plan->targets->points,
                      .sums = sums};
    BYWI_TRY(bywi_for_chunks_reporting(options, "plain sum", count, target_grain(count, options->threads), sum_directly,
                                       &run));
    const travellers own = {
        .count = count, .points = run.points, .size = sizeof(double) * (size_t)sums.stride, .records = sums.values};
    BYWI_TRY(bywi_run_tour(plan->share->ranks, &(tour){.serve = sum_for_guests, .context = &run}, &own));
    bywi_log_work(log, STAGE_PLAIN, &started, (double)count * (double)plan->sources->count);
    return BYW_OK;
}

byw_status bywi_summation_check_transposed(const summation *plan) {
    return plan->method == SUMMATION_TREECODE
               ? BYWI_FAIL(BYW_ERROR_UNSUPPORTED, "the treecode has no transpose; set summation to auto")
               : BYW_OK;
}

static void sum_transposed_directly(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const direct_run *run = context;
    const octree *targets = run->plan->targets;
    run->sum->loops[PRECISION_DOUBLE]->add_plain_transposed(
        run->sources, (index_range){.first = (int32_t)first, .last = (int32_t)last}, targets->count, targets->points,
        run->sums, run->totals);
}

byw_status bywi_summation_run_transposed(summation *plan, const pair_sum *sum, const plain_sources *sources,
                                         const byw_options *options, transposed_sums sums) {
    if (plan->method == SUMMATION_FMM) {
        return bywi_fmm_sum_transposed(&plan->multipole, sum, sources, options, sums);
    }
    direct_run run = {.plan = plan, .sum = sum, .sources = sources, .sums = sums.factors, .totals = sums.totals};
    return bywi_for_chunks_reporting(options, "plain sum", plan->sources->count, SOURCE_BLOCK / 4,
                                     sum_transposed_directly, &run);
}

void bywi_summation_free(summation *plan) {
    bywi_treecode_free(&plan->taylor);
    bywi_fmm_free(&plan->multipole);
    bywi_graft_free(&plan->shared);
}

double bywi_summation_bytes(const summation *plan) {
    const fmm_plan *boxes = &plan->multipole.plan;
    return (double)(plan->multipole.workspace_bytes + plan->multipole.store_bytes + 8 * plan->taylor.series_length) +
           sizeof(target_box) * (double)boxes->box_starts[boxes->last_level + 1] + bywi_graft_bytes(&plan->shared);
}

double bywi_summation_growth(const summation *plan, const pair_sum *sum, const plain_sources *sources,
                             const byw_options *options) {
    if (plan->method == SUMMATION_FMM) {
        return (double)bywi_fmm_growth(&plan->multipole, sum, sources, options);
    }
    const int64_t length =
        plan->method == SUMMATION_TREECODE ? bywi_treecode_series_length(&plan->taylor, sum, sources->layers) : 0;
    /* The old block goes only once the new one is there. */
    return length > plan->taylor.series_length ? 8 * (double)length : 0;
}

double bywi_summation_transposed_growth(const summation *plan, const pair_sum *sum, const plain_sources *sources,
                                        const byw_options *options) {
    plain_sources one_set = *sources;
    one_set.sets = 1;
    return bywi_summation_growth(plan, sum, &one_set, options) +
           (plan->method == SUMMATION_FMM ? bywi_fmm_transposed_bytes(&plan->multipole.plan) : 0);
}
