/* The test problem on its whole box, against its irregular nodes alone, as Markdown. Usage: grid [N [options]].
 * Without N it runs 128 and 256. Times run from the surface to the values. */
#include "irregular_job.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double peak_bytes(void) {
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return (double)usage.ru_maxrss;
#else
    return 1024 * (double)usage.ru_maxrss;
#endif
}

static void print_row(test_shape shape, int size, const char *settings) {
    const job_figures irregular = run_irregular_job(shape, size, settings);
    const double irregular_peak = peak_bytes();
    const grid_layout box = box_grid(size);
    const double started = bywi_seconds();
    green_problem problem = green_problem_create(shape, size, settings);
    double *values = evaluate_grid_new(problem.potential, BYW_VALUE, 1, &box);
    const double seconds = bywi_seconds() - started;
    const double arrays = (peak_bytes() - irregular_peak) / (8 * (double)grid_node_count(&box));
    subtract_green_solution(shape, BYW_VALUE, &box, values);
    const error_norms error = measure_error(grid_node_count(&box), values, NULL);
    printf("| %s | %d | %.1e | %.1e | %.2f | %.2f | %.1f | %.1f |\n", shape_names[shape], size, error.rms, error.max,
           irregular.seconds, seconds, seconds / irregular.seconds, arrays);
    free(values);
    green_problem_destroy(&problem);
}

/* A process for each row gives each its own peak of memory. */
static bool print_rows(int size, const char *settings) {
    for (test_shape shape = 0; shape < SHAPE_COUNT; shape++) {
        (void)fflush(stdout);
        const pid_t child = fork();
        if (child == 0) {
            print_row(shape, size, settings);
            exit(0);
        }
        int status = 1;
        if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0) {
            return false;
        }
    }
    return true;
}

int main(int argc, char **argv) {
    const long size = argc > 1 ? strtol(argv[1], NULL, 10) : 128;
    if (argc > 3 || size < 16 || size > 1024) {
        (void)fprintf(stderr, "usage: %s [N from 16 to 1024 [options]]\n", argv[0]);
        return 2;
    }
    puts("| Surface | N | rms | max | Irregular nodes, s | Grid, s | Ratio | Further memory, in grids |\n"
         "| --- | --- | --- | --- | --- | --- | --- | --- |");
    return print_rows((int)size, argc > 2 ? argv[2] : "") && (argc > 1 || print_rows(256, "")) ? 0 : 1;
}
