/* Prints the processor seconds and the rms error of the torus's test problem at its irregular nodes, for
 * plot_methods.py. Usage: irregular N options. */
#include "irregular_job.h"

#include <stdio.h>

int main(int argc, char **argv) {
    const long size = argc == 3 ? strtol(argv[1], NULL, 10) : 0;
    if (size < 16 || size > 1024) {
        (void)fprintf(stderr, "usage: %s N options, with N from 16 to 1024\n", argv[0]);
        return 2;
    }
    const job_figures figures = run_irregular_job(TORUS, (int)size, argv[2]);
    printf("%.4g %.3g\n", figures.processor_seconds, figures.error.rms);
    return 0;
}
