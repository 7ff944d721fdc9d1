/* The error estimate. The residual of the defect measures how far the nodes and the smoothing are from their theory at
 * a target, and the densities' size and variation nearby turn that into an error. */
#include "base/error.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "potential/defects.h"

typedef struct {
    const byw_potential *potential;
    const defect_table *defects;
    double *result;
} estimate_run;

/* The size of the single layer's density, plus the steepest slope of the double layer's towards the sources that are
 * next to the seed in the tree. Both are for each spacing. */
static double density_scale(const byw_potential *potential, int64_t seed) {
    const source_set *sources = &potential->sources;
    const int width = potential->density_width;
    const double *own = potential->densities + 2 * width * seed;
    double size = 0;
    double slope = 0;
    for (int64_t i = max_int64(0, seed - 4); i < min_int64(sources->tree.count, seed + 5); i++) {
        if (source_body(sources, i) != source_body(sources, seed)) {
            continue;
        }
        const double *other = potential->densities + 2 * width * i;
        const double per_distance =
            1 / sqrt(larger(squared_distance3(sources->tree.points + 3 * i, sources->tree.points + 3 * seed), 0.25));
        for (int k = 0; k < width; k++) {
            size = larger(size, fabs(other[k]));
            slope = larger(slope, fabs(other[width + k] - own[width + k]) * per_distance);
        }
    }
    return size + slope;
}

static void estimate(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const estimate_run *run = context;
    const target_plan *plan = run->potential->plan;
    for (int64_t target = first; target < last; target++) {
        double error = 0;
        for (int64_t i = plan->contacts.starts[target]; i < plan->contacts.starts[target + 1]; i++) {
            error += fabs(record_of(run->defects, i)[RECORD_RESIDUAL]) *
                     density_scale(run->potential, plan->contacts.items[i].seed);
        }
        run->result[plan->tree->order[target]] = error;
    }
}

byw_status bywi_potential_estimate_error(byw_potential *potential, double *result) {
    BYWI_TRY(bywi_plan_own_targets(potential));
    estimate_run run = {potential, .result = result};
    const defect_type *defect = bywi_find_kernel(BYW_LAPLACE, potential->set)->quantities[0].defects[1];
    BYWI_TRY(bywi_find_defects(potential, potential->plan, defect, &potential->rule, &run.defects));
    bywi_for_chunks(potential->options.threads, potential->target_count, 2048, estimate, &run);
    return BYW_OK;
}
