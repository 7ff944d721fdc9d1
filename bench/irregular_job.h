/* The test problem at its irregular nodes, timed from the surface to the values. */
#ifndef BYW_BENCH_IRREGULAR_JOB_H
#define BYW_BENCH_IRREGULAR_JOB_H

#include "base/threads.h"
#include "support/grids.h"

typedef struct {
    double seconds, processor_seconds;
    error_norms error;
} job_figures;

static inline job_figures run_irregular_job(test_shape shape, int size, const char *settings) {
    int64_t count = 0;
    double *points = irregular_nodes(shape, size, &count);
    const double started = bywi_seconds();
    const clock_t ticks = clock();
    green_problem problem = green_problem_create(shape, size, settings);
    must(byw_potential_set_targets(problem.potential, count, points));
    double *found = evaluate_new(problem.potential, BYW_VALUE, 1);
    job_figures figures = {.seconds = bywi_seconds() - started,
                           .processor_seconds = (double)(clock() - ticks) / CLOCKS_PER_SEC};
    green_problem_destroy(&problem);
    double *exact = green_values(shape, count, points);
    figures.error = measure_error(count, found, exact);
    free(points);
    free(found);
    free(exact);
    return figures;
}

#endif
