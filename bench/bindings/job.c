/* The main job from C, for bench/bindings/languages.py. Usage: job_c SIZE TARGETS built_in|function|write
 * It prints the seconds of the second of two runs and the rms of the result. "write" makes the file TARGETS. */
#include "support/problem.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    (void)timespec_get(&time, TIME_UTC);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void run(int size, bool built_in, int64_t count, const double *targets, bool report) {
    const double start = now();
    byw_surface *surface = built_in ? shape_surface(TORUS) : shape_callback_surface(TORUS);
    byw_options *options = options_from("tolerance=1e-6");
    byw_quadrature *quadrature = NULL;
    byw_potential *potential = NULL;
    must(byw_quadrature_create(surface, box_spacing(size), NULL, &quadrature));
    must(byw_potential_create(quadrature, BYW_LAPLACE, options, &potential));
    node_set nodes = get_nodes(quadrature);
    set_green_densities(potential, &nodes);
    must(byw_potential_set_targets(potential, count, targets));
    double *values = evaluate_new(potential, BYW_VALUE, 1);
    if (report) {
        printf("%.6f %.15f\n", now() - start, measure_error(count, values, NULL).rms);
    }
    free(values);
    free_nodes(&nodes);
    byw_potential_destroy(potential);
    byw_quadrature_destroy(quadrature);
    byw_options_destroy(options);
    byw_surface_destroy(surface);
}

static bool write_targets(const char *path, int64_t count, const double *targets) {
    FILE *file = fopen(path, "wb");
    if (!file) {
        return false;
    }
    const bool written = fwrite(targets, 3 * sizeof *targets, (size_t)count, file) == (size_t)count;
    return fclose(file) == 0 && written;
}

int main(int argc, char **argv) {
    if (argc != 4) {
        (void)fputs("Usage: job_c SIZE TARGETS built_in|function|write\n", stderr);
        return EXIT_FAILURE;
    }
    const int size = (int)strtol(argv[1], NULL, 10);
    int64_t count = 0;
    double *targets = irregular_nodes(TORUS, size, &count);
    bool succeeded = true;
    if (strcmp(argv[3], "write") == 0) {
        succeeded = write_targets(argv[2], count, targets);
    } else {
        for (int pass = 0; pass < 2; pass++) {
            run(size, strcmp(argv[3], "built_in") == 0, count, targets, pass == 1);
        }
    }
    free(targets);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
