/* The exported functions of quadratures. */
#include "quadrature/quadrature.h"
#include "base/check.h"
#include "base/warning.h"
#include "method/methods.h"
#include "surface/surface.h"

#include <string.h>

byw_status byw_quadrature_create(const byw_surface *surface, double spacing, const byw_options *options,
                                 byw_quadrature **out) {
    bywi_clear_warning();
    BYWI_REQUIRE(out);
    *out = NULL;
    BYWI_REQUIRE(surface);
    BYWI_TRY(bywi_check_size("spacing", spacing, 1));
    const byw_options resolved = bywi_options_resolve(options);
    BYWI_TRY(bywi_quadrature_create(surface, spacing, bywi_method(resolved.method)->choose_partition, &resolved, out));
    bywi_warn_of_quadrature(*out, resolved.warn_above);
    return bywi_warning_status(&resolved);
}

byw_status byw_quadrature_create_adaptive(const byw_surface *surface, double accuracy, const byw_options *options,
                                          byw_quadrature **out) {
    bywi_clear_warning();
    BYWI_REQUIRE(out);
    *out = NULL;
    BYWI_REQUIRE(surface);
    const byw_options resolved = bywi_options_resolve(options);
    BYWI_TRY(bywi_check_method_and_accuracy(resolved.method, accuracy));
    BYWI_TRY(bywi_quadrature_create_adaptive(surface, accuracy, bywi_method(resolved.method)->choose_partition,
                                             &resolved, out));
    bywi_warn_of_quadrature(*out, resolved.warn_above);
    return bywi_warning_status(&resolved);
}

int64_t byw_quadrature_size(const byw_quadrature *quadrature) {
    return quadrature ? quadrature->count : 0;
}

static byw_status check_nodes(const byw_quadrature *quadrature, const char *name, int64_t count) {
    return bywi_check_length(name, count, 1, quadrature->count, "nodes");
}

static void copy_out(double *to, const double *from, int64_t length) {
    if (to) {
        memcpy(to, from, (size_t)length * sizeof *to);
    }
}

byw_status byw_quadrature_get_nodes(const byw_quadrature *quadrature, int64_t count, double *points, double *normals,
                                    double *weights) {
    BYWI_REQUIRE(quadrature);
    BYWI_TRY(check_nodes(quadrature, "the list of nodes", count));
    copy_out(points, quadrature->points, 3 * count);
    copy_out(normals, quadrature->normals, 3 * count);
    copy_out(weights, quadrature->weights, count);
    return BYW_OK;
}

byw_status byw_quadrature_get_spacings(const byw_quadrature *quadrature, int64_t count, double *spacings) {
    BYWI_REQUIRE(quadrature);
    BYWI_REQUIRE(spacings);
    BYWI_TRY(check_nodes(quadrature, "spacings", count));
    for (int64_t i = 0; i < count; i++) {
        spacings[i] = lattice_spacing(quadrature, i);
    }
    return BYW_OK;
}

int64_t byw_quadrature_body_count(const byw_quadrature *quadrature) {
    return quadrature ? quadrature->body_count : 0;
}

byw_status byw_quadrature_get_bodies(const byw_quadrature *quadrature, int64_t count, int64_t *bodies) {
    BYWI_REQUIRE(quadrature);
    BYWI_REQUIRE(bodies);
    BYWI_TRY(check_nodes(quadrature, "bodies", count));
    for (int64_t i = 0; i < count; i++) {
        bodies[i] = quadrature->bodies[i];
    }
    return BYW_OK;
}

byw_status byw_quadrature_get_curvatures(const byw_quadrature *quadrature, int64_t count, double *mean,
                                         double *gaussian) {
    BYWI_REQUIRE(quadrature);
    BYWI_TRY(check_nodes(quadrature, "the list of curvatures", count));
    return bywi_quadrature_curvatures(quadrature, count, quadrature->points, NULL, quadrature->threads, mean, gaussian);
}

/* Over each of `count` ranges of nodes, which run from one start to the next. integrals is width x count. */
static byw_status integrate_ranges(const byw_quadrature *quadrature, int64_t width, const double *values, int64_t count,
                                   const int64_t *starts, double *integrals) {
    for (int64_t i = 0; i < width * count; i++) {
        const double sum =
            bywi_integrate_nodes(quadrature, starts[i / width], starts[i / width + 1], values + i % width, width);
        if (bywi_find_not_finite(1, &sum, 1) >= 0) {
            return BYWI_FAIL(BYW_ERROR_NOT_FINITE, "the integral overflows; scale the values down");
        }
        integrals[i] = sum;
    }
    return BYW_OK;
}

byw_status byw_quadrature_integrate(const byw_quadrature *quadrature, int64_t length, const double *values,
                                    double *integral) {
    BYWI_REQUIRE(quadrature);
    BYWI_REQUIRE(values);
    BYWI_REQUIRE(integral);
    BYWI_TRY(check_nodes(quadrature, "values", length));
    BYWI_TRY(bywi_check_node_values(length, values, quadrature->count, quadrature->threads));
    return integrate_ranges(quadrature, 1, values, 1, (int64_t[]){0, quadrature->count}, integral);
}

byw_status byw_quadrature_integrate_bodies(const byw_quadrature *quadrature, int64_t length, const double *values,
                                           int64_t result_length, double *integrals) {
    BYWI_REQUIRE(quadrature);
    BYWI_REQUIRE(values);
    BYWI_REQUIRE(integrals);
    BYWI_TRY(bywi_check_node_values(length, values, quadrature->count, quadrature->threads));
    const int64_t width = length / quadrature->count;
    BYWI_TRY(bywi_check_length("integrals", result_length, width, quadrature->body_count, "bodies"));
    return integrate_ranges(quadrature, width, values, quadrature->body_count, quadrature->body_starts, integrals);
}

byw_status byw_quadrature_get_statistic(const byw_quadrature *quadrature, const char *name, double *value) {
    BYWI_REQUIRE(quadrature);
    BYWI_REQUIRE(name);
    BYWI_REQUIRE(value);
    return bywi_quadrature_statistic(quadrature, name, value);
}

void byw_quadrature_destroy(byw_quadrature *quadrature) {
    bywi_quadrature_release(quadrature);
}
