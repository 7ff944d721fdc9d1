/* The stages of an evaluation, in their order. */
#include "potential/evaluation.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "potential/sums.h"

#include <float.h>
#include <string.h>

enum { GRAIN = 4096 };

void bywi_evaluation_finish(const local_job *job, int64_t first, int64_t last, double *result) {
    const quantity_type *quantity = job->quantity;
    const source_set *sources = job->targets->sources;
    const double scale = quantity->per_length ? 1 / sources->unit : 1;
    const octree *tree = job->targets->tree;
    for (int set = 0; set < job->sources.plain.sets; set++) {
        for (int64_t i = first; i < last; i++) {
            const double *values = sums_from(job->sums, i).values + quantity->sum->width * set;
            double finished[MAX_SUM_WIDTH];
            if (quantity->finish) {
                quantity->finish(values, quantity->nodes_only ? source_normal(sources, home_source(sources, i)) : NULL,
                                 finished);
                values = finished;
            }
            double *own = result + quantity->width * (tree->count * set + tree->order[i]);
            for (int k = 0; k < quantity->width; k++) {
                own[k] = scale * values[k];
            }
        }
    }
}

typedef struct {
    const local_job *job;
    double *result;
    atomic_bool overflowed;
} output;

static void check_sums(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    output *out = context;
    const quantity_type *quantity = out->job->quantity;
    const double limit = DBL_MAX / 4 * (quantity->per_length ? smaller(out->job->targets->sources->unit, 1) : 1);
    bool within = true;
    for (int64_t i = out->job->sums.stride * first; i < out->job->sums.stride * last; i++) {
        within &= fabs(out->job->sums.values[i]) < limit;
    }
    if (!within) {
        out->overflowed = true;
    }
}

static void write_result(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const output *out = context;
    bywi_evaluation_finish(out->job, first, last, out->result);
}

byw_status bywi_evaluate_served(target_plan *plan, const scheme *how, const quantity_type *quantity,
                                const density_set *densities, double held, double *result) {
    target_set *targets = &plan->targets;
    const int threads = targets->options->threads;
    const int64_t count = targets->tree->count;
    local_job job;
    BYWI_TRY(bywi_plan_start_job(plan, how, quantity, densities->layers, held, &job));
    if (targets->total_count == 0) {
        return BYW_OK;
    }
    if (!densities->layers) {
        memset(result, 0, (size_t)(densities->sets * quantity->width * count) * sizeof *result);
        return BYW_OK;
    }
    BYWI_TRY(bywi_sum_densities(plan, how->method, densities, held, &job));
    output out = {.job = &job, .result = result};
    bywi_for_chunks(threads, count, 4 * GRAIN, check_sums, &out);
    if (out.overflowed) {
        return BYWI_FAIL(BYW_ERROR_NOT_FINITE, "the potential overflows double precision; scale the densities down");
    }
    bywi_for_chunks(threads, count, GRAIN, write_result, &out);
    return BYW_OK;
}

byw_status bywi_evaluate(target_plan *plan, const scheme *how, const quantity_type *quantity,
                         const density_set *densities, double held, double *result) {
    target_results results = {.size = sizeof *result * (size_t)quantity->width, .sets = densities->sets, .own = result};
    byw_status status = bywi_results_open(&plan->targets, &results);
    status = status == BYW_OK ? bywi_evaluate_served(plan, how, quantity, densities, held, results.served) : status;
    return bywi_results_close(&plan->targets, &results, status);
}
