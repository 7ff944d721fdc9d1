/* The error estimate. It measures the error of a sum whose value is known, the double layer of 1, and scales that by
 * the densities at hand. Near the surface the known error is the residual of the defect, and the constant part of the
 * double layer's density drops out. The factors are fitted; tests/method/test_estimate.c holds them to a factor of 10.
 */
#include "method/high_order/estimate.h"

#include "base/parallel.h"
#include "base/vector3.h"

enum { NEIGHBOURS = 4, SAMPLES = 4096 };

typedef struct {
    const estimate_job *job;
    double typical_slope, typical_double, typical_spacing; /* over the whole surface */
    double squared_turn;                                   /* the mean, of the error in a sampled surface's normal */
} estimate_run;

/* The size of the single layer's density, plus the steepest slope of the double layer's towards the sources that are
 * next to this one in the tree. Both are changes of the potential over one spacing. */
static double local_slope(const estimate_job *job, int64_t source) {
    const source_set *sources = job->targets->sources;
    const int width = sources->kernel->type->source->density_width;
    const double *own = job->densities + 2 * width * source;
    const double spacing = source_spacing(sources, source);
    double size = 0;
    double slope = 0;
    for (int64_t i = max_int64(0, source - NEIGHBOURS); i <= min_int64(sources->tree.count - 1, source + NEIGHBOURS);
         i++) {
        if (source_body(sources, i) != source_body(sources, source)) {
            continue;
        }
        const double *other = job->densities + 2 * width * i;
        const double square = squared_distance3(sources->tree.points + 3 * i, sources->tree.points + 3 * source);
        const double per_distance = 1 / sqrt(larger(square, 0.25 * spacing * spacing));
        for (int k = 0; k < width; k++) {
            size = larger(size, fabs(other[k]));
            slope = larger(slope, fabs(other[width + k] - own[width + k]) * per_distance);
        }
    }
    /* Screening confines a single layer's value to the sources within a screening length. */
    const double confinement = job->per_length ? 1 : 1 + sources->kernel->parameters.screening * spacing;
    return spacing * (size / confinement + slope);
}

/* What a sampled surface's samples do near a source, per unit of slope: they move it, and turn a derivative. Errors of
 * both signs lie side by side, so about a quarter is left. */
static double sample_error_at(const estimate_job *job, int64_t source) {
    const source_set *sources = job->targets->sources;
    const byw_quadrature *quadrature = sources->quadrature;
    const int32_t node = sources->tree.order[source];
    if (!quadrature->displacements) {
        return 0;
    }
    return (job->per_length ? quadrature->normal_errors[node] : quadrature->displacements[node]) / 4;
}

static void sample_densities(estimate_run *run) {
    const estimate_job *job = run->job;
    const source_set *sources = job->targets->sources;
    const int width = sources->kernel->type->source->density_width;
    const int64_t count = sources->share.home_count;
    const int64_t samples = min_int64(count, SAMPLES);
    const float *turns = sources->quadrature->normal_errors;
    enum { TURN, SPACING, SLOPE, DOUBLE_LAYER, MEANS };
    double means[MEANS] = {0};
    for (int64_t i = 0; i < samples; i++) {
        const int64_t source = home_source(sources, i * count / samples);
        const double share = (double)count / (double)sources->quadrature->total_count / (double)samples;
        means[TURN] += turns ? share * turns[source] * turns[source] : 0;
        means[SPACING] += share * source_spacing(sources, source);
        means[SLOPE] += share * local_slope(job, source);
        for (int k = 0; k < width; k++) {
            means[DOUBLE_LAYER] += share * fabs(job->densities[width * (2 * source + 1) + k]);
        }
    }
    (void)bywi_combine(sources->share.ranks, COMBINE_SUM, MEANS, means);
    run->squared_turn = means[TURN];
    run->typical_spacing = means[SPACING];
    run->typical_slope = means[SLOPE];
    run->typical_double = means[DOUBLE_LAYER];
}

/* Away from the surface the known sum is a whole number, and its gradient is zero. */
static double plain_error(const estimate_job *job, int64_t target) {
    const double *sums = sums_from(job->known, target).values;
    return (job->per_length ? norm3(sums + 1) : fabs(sums[0] - rint(sums[0]))) *
           (job->decays ? job->decays[target] : 1);
}

static void estimate(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const estimate_run *run = context;
    const estimate_job *job = run->job;
    const target_set *targets = job->targets;
    /* The potential's size, for densities that vary over the surface's features. */
    const double size = run->typical_double + targets->sources->quadrature->resolution * run->typical_slope;
    const double of_summation =
        targets->plain.method == SUMMATION_FMM ? 0.05 * sum_tolerance(targets->options) * size : 0;
    /* The expansions' error varies over a cell, not over a spacing. */
    const double per_cell =
        job->per_length ? 0.3 / (larger(targets->sources->quadrature->resolution, 1) * run->typical_spacing) : 1;
    /* A rough surface has more area than the true one, by half the mean square of the turn. */
    const double of_roughness = per_cell * run->squared_turn / 2 * size;
    const double near_factor = targets->sources->kernel->type->error_factor;
    for (int64_t target = first; target < last; target++) {
        double error = per_cell * of_summation;
        bool near = false;
        for (int64_t i = targets->contacts.starts[target]; i < targets->contacts.starts[target + 1]; i++) {
            const contact *item = &targets->contacts.items[i];
            const double spacing = contact_spacing(targets->sources, item);
            near |= is_within_reach(targets->sources, job->rule, item);
            error += (bywi_defect_residual(job->defects, i) * near_factor + sample_error_at(job, item->seed)) *
                     (local_slope(job, item->seed) +
                      smaller(spacing, run->typical_spacing) / run->typical_spacing * run->typical_slope) /
                     (job->per_length ? spacing : 1);
        }
        job->result[targets->tree->order[target]] = ((near ? error : plain_error(job, target) * size) + of_roughness) /
                                                    (job->per_length ? targets->sources->unit : 1);
    }
}

void bywi_estimate_from_defects(const estimate_job *job) {
    estimate_run run = {.job = job};
    sample_densities(&run);
    bywi_for_chunks(job->targets->options->threads, job->targets->tree->count, 2048, estimate, &run);
}
