/* The test problem on each surface, built in and then given as samples: errors at the irregular nodes, and the time of
 * the whole job, from creating the surface to the result. Usage: sampled [N] */
#include "base/threads.h"
#include "support/samples.h"

#include <stdio.h>

enum { BUILT_IN, DOUBLE, SINGLE, BAND, FORM_COUNT, REPEATS = 3 };

static const char *const form_names[FORM_COUNT] = {"built in", "samples", "single precision", "5-cell band"};

static void compare_forms(test_shape shape, int size) {
    int64_t count = 0;
    double *targets = irregular_nodes(shape, size, &count);
    double *exact = green_values(shape, count, targets);
    double built_in_seconds = 0;
    for (int form = BUILT_IN; form < FORM_COUNT; form++) {
        sample_set samples = shape_samples(shape, size);
        if (form == SINGLE) {
            round_to_single(&samples);
        } else if (form == BAND) {
            keep_band(&samples, shape, 5, 1e10);
        }
        double seconds = INFINITY;
        error_norms error = {0};
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            const double start = bywi_seconds();
            byw_quadrature *quadrature = form == BUILT_IN ? shape_quadrature(shape, size, NULL)
                                                          : sampled_quadrature(&samples, "", box_spacing(size));
            double *found = solve_test_problem(quadrature, count, targets);
            seconds = fmin(seconds, bywi_seconds() - start);
            error = measure_error(count, found, exact);
            free(found);
        }
        built_in_seconds = form == BUILT_IN ? seconds : built_in_seconds;
        printf("%-15s %-17s %8.1e %8.1e %8.3f %6.2f\n", shape_names[shape], form_names[form], error.rms, error.max,
               seconds, seconds / built_in_seconds);
        free(samples.values);
    }
    free(exact);
    free(targets);
}

int main(int argc, char **argv) {
    const long size = argc > 1 ? strtol(argv[1], NULL, 10) : 128;
    if (size < 32 || size > 1024) {
        (void)fprintf(stderr, "usage: sampled [N], with N from 32 to 1024\n");
        return EXIT_FAILURE;
    }
    printf("%-15s %-17s %8s %8s %8s %6s\n", "surface", "form", "rms", "max", "seconds", "ratio");
    for (int shape = 0; shape < SHAPE_COUNT; shape++) {
        compare_forms((test_shape)shape, (int)size);
    }
    return EXIT_SUCCESS;
}
