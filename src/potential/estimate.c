/* These measurements see what the others miss, and the largest stands:
 *   geometry  the error of a sum whose value is known, scaled by the densities at hand
 *   change    near the surface, how far the quantity moves under the rival scheme; away from it, how far it moves when
 *             the three directions of the lattice share the surface differently
 *   aliasing  what unresolved densities leave in the integrals where one direction has the surface to itself */
#include "potential/estimate.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "method/high_order/estimate.h"
#include "potential/aliasing.h"
#include "potential/sums.h"
#include "targets/decay.h"

#include <string.h>

enum { GRAIN = 2048, NEIGHBOURS = 4 };

/* tests/method/test_estimate.c holds the estimate that these give to a factor of 10. */
static const struct {
    double of_change; /* the true error over the change */
    /* The rival's own lattice error shows in the change too, and is up to this many times the geometry's part. */
    double rival_geometry;
} fitted = {.of_change = 2, .rival_geometry = 4};

typedef struct {
    byw_potential *potential;
    const quantity_type *quantity;
    double *changes, *rivals; /* each as long as the quantity at the targets */
    double *decays;           /* per target */
    double *reshared;         /* as long as the densities */
    roughness *rough;         /* per source */
    alias_field aliasing;
    double *result;
} estimate_run;

/* The mean square over the components, in units of the densities' scale. */
static double squared_change(const estimate_run *run, int64_t target) {
    const int width = run->quantity->width;
    const int64_t start = width * (int64_t)run->potential->plan->targets.tree->order[target];
    double sum = 0;
    for (int64_t i = start; i < start + width; i++) {
        const double change =
            run->changes[i] / run->aliasing.scale * (run->quantity->per_length ? run->potential->sources.unit : 1);
        sum += change * change;
    }
    return sum / width;
}

/* The change passes through zero where the error need not, so targets within a spacing or so pool theirs. */
static double pooled_change(const estimate_run *run, int64_t target) {
    const target_set *targets = &run->potential->plan->targets;
    const contact_set *contacts = &targets->contacts;
    const double own = squared_change(run, target);
    if (contacts->starts[target] == contacts->starts[target + 1]) {
        return sqrt(own);
    }
    const double radius = 1.5 * contact_spacing(targets->sources, &contacts->items[contacts->starts[target]]);
    const double *points = targets->tree->points;
    double sum = 0;
    int count = 0;
    for (int64_t i = max_int64(0, target - NEIGHBOURS); i <= min_int64(targets->tree->count - 1, target + NEIGHBOURS);
         i++) {
        if (squared_distance3(points + 3 * i, points + 3 * target) < radius * radius) {
            sum += squared_change(run, i);
            count++;
        }
    }
    return sqrt(larger(own, sum / count));
}

static void combine(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const estimate_run *run = context;
    const target_set *targets = &run->potential->plan->targets;
    const bool per_length = run->quantity->per_length;
    const double scale = run->aliasing.scale / (per_length ? targets->sources->unit : 1);
    for (int64_t target = first; target < last; target++) {
        const double change = fitted.of_change * pooled_change(run, target);
        const double *point = targets->tree->points + 3 * target;
        const double aliased = bywi_aliasing_at(&run->aliasing, point, per_length) * run->decays[target];
        double *own = &run->result[targets->tree->order[target]];
        *own = larger(*own, larger(scale * change - fitted.rival_geometry * *own, scale * aliased));
    }
}

static byw_status estimate_geometry(const estimate_run *run) {
    byw_potential *potential = run->potential;
    const bool per_length = run->quantity->per_length;
    estimate_job job = {.targets = &potential->plan->targets,
                        .rule = &bywi_potential_scheme(potential, run->quantity, SCHEME_DEFAULT)->rule,
                        .per_length = per_length,
                        .densities = potential->densities.values,
                        .decays = run->decays,
                        .result = run->result};
    const kernel_type *laplace = bywi_find_kernel(BYW_LAPLACE, potential->kernel.set);
    const defect_type *defect = bywi_find_quantity(laplace, per_length ? BYW_GRADIENT : BYW_VALUE)->defects[1];
    BYWI_TRY(
        bywi_find_defects(potential->plan, defect, job.rule, bywi_footprint_besides_plan(potential), &job.defects));
    BYWI_TRY(bywi_potential_at_nodes(potential)
                 ? BYW_OK
                 : bywi_sum_known_density(potential->plan, defect, bywi_footprint_besides_plan(potential), &job.known));
    bywi_estimate_from_defects(&job);
    return BYW_OK;
}

/* Multiplies each density by a factor whose mean over the three directions is zero, so that its potential is too. */
static void reshare_densities(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const estimate_run *run = context;
    const byw_potential *potential = run->potential;
    const int stride = 2 * potential->density_width;
    for (int64_t source = first; source < last; source++) {
        double shares[3];
        bywi_partition_shares(&potential->quadrature->partition, source_normal(&potential->sources, source), shares);
        const double factor =
            (potential->sources.quadrature->axes[potential->sources.tree.order[source]] - shares[1] - 2 * shares[2]) /
            4;
        for (int64_t i = stride * source; i < stride * (source + 1); i++) {
            run->reshared[i] = factor * potential->densities.values[i];
        }
    }
}

static byw_status evaluate(const estimate_run *run, scheme_kind kind, const density_set *densities, double *result) {
    byw_potential *potential = run->potential;
    return bywi_evaluate_served(potential->plan, bywi_potential_scheme(potential, run->quantity, kind), run->quantity,
                                densities, bywi_footprint_besides_plan(potential), result);
}

static byw_status find_changes(estimate_run *run) {
    byw_potential *potential = run->potential;
    const target_set *targets = &potential->plan->targets;
    const int width = run->quantity->width;
    BYWI_TRY(evaluate(run, SCHEME_OWN, &potential->densities, run->changes));
    BYWI_TRY(evaluate(run, SCHEME_RIVAL, &potential->densities, run->rivals));
    for (int64_t i = 0; i < width * targets->tree->count; i++) {
        run->changes[i] -= run->rivals[i];
    }
    if (targets->are_nodes) {
        return BYW_OK;
    }
    bywi_for_chunks(potential->options.threads, potential->sources.tree.count, GRAIN, reshare_densities, run);
    density_set reshared = potential->densities;
    reshared.values = run->reshared;
    BYWI_TRY(evaluate(run, SCHEME_OWN, &reshared, run->rivals));
    for (int64_t target = 0; target < targets->tree->count; target++) {
        const int64_t start = width * (int64_t)targets->tree->order[target];
        if (targets->contacts.starts[target] == targets->contacts.starts[target + 1]) {
            memcpy(run->changes + start, run->rivals + start, (size_t)width * sizeof *run->changes);
        }
    }
    return BYW_OK;
}

static byw_status measure(estimate_run *run) {
    byw_potential *potential = run->potential;
    const target_set *targets = &potential->plan->targets;
    const int64_t count = potential->sources.tree.count;
    const int64_t length = run->quantity->width * targets->tree->count;
    const int64_t doubles = 2 * length + targets->tree->count + 2 * potential->density_width * count;
    BYWI_TRY(bywi_require_more_memory(bywi_footprint(potential),
                                      8 * (double)doubles + sizeof(roughness) * (double)count,
                                      potential->options.memory_limit, "the estimate", "use fewer targets at a time"));
    BYWI_TRY(BYWI_ALLOCATE(run->changes, doubles));
    BYWI_TRY(BYWI_ALLOCATE(run->rough, count));
    run->rivals = run->changes + length;
    run->decays = run->rivals + length;
    run->reshared = run->decays + targets->tree->count;
    BYWI_TRY(bywi_find_decays(targets, run->decays));
    BYWI_TRY(find_changes(run));
    double scale = 0;
    BYWI_TRY(bywi_potential_source_roughness(potential, 1, run->rough, &scale));
    BYWI_TRY(bywi_aliasing_gather(&potential->sources, potential->densities.values, run->rough, scale, &run->aliasing));
    BYWI_TRY(estimate_geometry(run));
    bywi_for_chunks(potential->options.threads, targets->tree->count, GRAIN, combine, run);
    return BYW_OK;
}

byw_status bywi_potential_estimate_error(byw_potential *potential, int32_t quantity, double *result) {
    BYWI_TRY(bywi_potential_locate_nodes(potential));
    estimate_run run = {.potential = potential, .quantity = bywi_find_quantity(potential->kernel.type, quantity)};
    target_results results = {.size = sizeof *result, .sets = 1, .own = result};
    byw_status status = bywi_results_open(&potential->plan->targets, &results);
    run.result = results.served;
    status = status == BYW_OK ? measure(&run) : status;
    free(run.changes);
    free(run.rough);
    return bywi_results_close(&potential->plan->targets, &results, status);
}
