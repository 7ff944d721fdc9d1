/* Sums the layers' plane waves over the nodes, for each direction. Directions travel, and nodes do not. */
#include "solver/results/far_field.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"

#include <complex.h>
#include <string.h>

typedef struct {
    const byw_quadrature *quadrature;
    double complex rate; /* i wavenumber - screening */
    const double *single_layer, *double_layer, *directions;
    double *result;
} far_job;

static void sum_directions(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const far_job *job = context;
    const byw_quadrature *quadrature = job->quadrature;
    for (int64_t i = first; i < last; i++) {
        const double *given = job->directions + 3 * i;
        const double length = hypot(hypot(given[0], given[1]), given[2]);
        const double way[3] = {given[0] / length, given[1] / length, given[2] / length};
        double complex sum = 0;
        for (int64_t node = 0; node < quadrature->count; node++) {
            const double complex charge = job->single_layer[2 * node] + I * job->single_layer[2 * node + 1];
            const double complex dipole = job->double_layer[2 * node] + I * job->double_layer[2 * node + 1];
            sum += quadrature->weights[node] * cexp(-job->rate * dot3(way, quadrature->points + 3 * node)) *
                   (charge - job->rate * dot3(way, quadrature->normals + 3 * node) * dipole);
        }
        job->result[2 * i] = creal(sum) / (4 * PI);
        job->result[2 * i + 1] = cimag(sum) / (4 * PI);
    }
}

/* The directions are the same on all ranks. */
static byw_status sum_over_ranks(const byw_potential *potential, int64_t count, const double *directions,
                                 double *result) {
    const int64_t length = 2 * potential->quadrature->count;
    double *layers = NULL;
    BYWI_TRY(BYWI_ALLOCATE(layers, 2 * length));
    bywi_potential_get_densities(potential, layers, layers + length);
    far_job job = {.quadrature = potential->quadrature,
                   .rate = I * potential->options.wavenumber - potential->options.screening,
                   .single_layer = layers,
                   .double_layer = layers + length,
                   .directions = directions,
                   .result = result};
    const byw_status status =
        bywi_for_chunks_reporting(&potential->options, "far field", count, 1, sum_directions, &job);
    free(layers);
    return status == BYW_OK ? bywi_combine(potential->quadrature->ranks, COMBINE_SUM, 2 * count, result) : status;
}

static byw_status sum_for_each_rank(const byw_potential *potential, int64_t count, const double *directions,
                                    double *result) {
    const rank_group *ranks = potential->quadrature->ranks;
    gathering all = {0};
    double *sums = NULL;
    byw_status status = bywi_gather(ranks, count, sizeof(double[3]), directions, &all);
    status = status == BYW_OK ? BYWI_ALLOCATE(sums, 2 * all.count) : status;
    status = status == BYW_OK ? sum_over_ranks(potential, all.count, all.items, sums) : status;
    if (status == BYW_OK && count > 0) {
        memcpy(result, sums + 2 * all.starts[bywi_rank(ranks)], (size_t)count * sizeof(double[2]));
    }
    free(sums);
    bywi_gathering_free(&all);
    return status;
}

byw_status bywi_find_far_field(const byw_potential *potential, int64_t count, const double *directions,
                               double *result) {
    /* Mostly all ranks ask for the same directions, which are then summed once. */
    const double digest = (double)(bywi_digest(0, directions, (size_t)count * sizeof(double[3])) >> 12);
    double range[2] = {digest, -digest};
    BYWI_TRY(bywi_combine(potential->quadrature->ranks, COMBINE_LARGEST, 2, range));
    return (range[0] == -range[1] ? sum_over_ranks : sum_for_each_rank)(potential, count, directions, result);
}
