/* The exported functions of quadratures. */
#include "quadrature/quadrature.h"
#include "abi/together.h"
#include "base/memory.h"
#include "base/warning.h"
#include "method/methods.h"
#include "surface/surface.h"

#include <string.h>

byw_status byw_quadrature_create(const byw_surface *surface, double spacing, const byw_options *options,
                                 byw_quadrature **out) {
    const rank_group *ranks = ranks_of_options(options);
    bywi_clear_warning();
    REQUIRE_TOGETHER(out);
    *out = NULL;
    REQUIRE_TOGETHER(surface);
    TRY_TOGETHER(bywi_check_size("spacing", spacing, 1));
    const byw_options resolved = bywi_options_resolve(options);
    REQUIRE_SAME("the spacing", DIGEST_OF(0, spacing));
    TRY_TOGETHER(bywi_require_same_options(ranks, &resolved));
    if (resolved.method == METHOD_CORRECTED) {
        TRY_TOGETHER(bywi_require_alone(ranks, "the method corrected",
                                        "use the method high_order, or options with no communicator"));
    }
    TRY_TOGETHER(bywi_require_same_surface(ranks, surface));
    return bywi_conclude_quadrature(
        bywi_quadrature_create(surface, spacing, bywi_method(resolved.method)->choose_partition, &resolved, out),
        &resolved, out);
}

byw_status byw_quadrature_create_adaptive(const byw_surface *surface, double accuracy, const byw_options *options,
                                          byw_quadrature **out) {
    const rank_group *ranks = ranks_of_options(options);
    bywi_clear_warning();
    REQUIRE_TOGETHER(out);
    *out = NULL;
    REQUIRE_TOGETHER(surface);
    const byw_options resolved = bywi_options_resolve(options);
    TRY_TOGETHER(bywi_check_method_and_accuracy(resolved.method, accuracy));
    REQUIRE_SAME("the accuracy", DIGEST_OF(0, accuracy));
    TRY_TOGETHER(bywi_require_same_options(ranks, &resolved));
    TRY_TOGETHER(bywi_require_same_surface(ranks, surface));
    return bywi_conclude_quadrature(bywi_quadrature_create_adaptive(surface, accuracy,
                                                                    bywi_method(resolved.method)->choose_partition,
                                                                    &resolved, out),
                                    &resolved, out);
}

int64_t byw_quadrature_size(const byw_quadrature *quadrature) {
    return quadrature ? quadrature->count : 0;
}

static byw_status check_nodes(const byw_quadrature *quadrature, const char *name, int64_t count) {
    return bywi_check_length(name, count, 1, quadrature->count, "nodes");
}

static void copy_out(double *to, const double *from, int64_t length) {
    if (to && length > 0) {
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
    BYWI_TRY(BYWI_CHECK_ARRAY(spacings, quadrature->count));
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
    BYWI_TRY(BYWI_CHECK_ARRAY(bodies, quadrature->count));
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

/* Over each of `count` ranges of every rank's nodes, which run from one start to the next. integrals is width x count.
 */
static byw_status integrate_ranges(const node_field *field, int64_t count, const int64_t *starts, double *integrals) {
    const int64_t width = field->width;
    double *sums = NULL;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(sums, width * count));
    for (int64_t i = 0; field->quadrature->count > 0 && i < width * count; i++) {
        sums[i] = bywi_integrate_nodes(field->quadrature, starts[i / width], starts[i / width + 1],
                                       field->values + i % width, width);
    }
    byw_status status = bywi_combine(field->quadrature->ranks, COMBINE_SUM, width * count, sums);
    if (status == BYW_OK && bywi_find_not_finite(width * count, sums, 1) >= 0) {
        status = BYWI_FAIL(BYW_ERROR_NOT_FINITE, "the integral overflows; scale the values down");
    }
    copy_out(status == BYW_OK ? integrals : NULL, sums, width * count);
    free(sums);
    return status;
}

byw_status byw_quadrature_integrate(const byw_quadrature *quadrature, int64_t length, const double *values,
                                    double *integral) {
    const rank_group *ranks = ranks_of_quadrature(quadrature);
    REQUIRE_TOGETHER(quadrature);
    TRY_TOGETHER(BYWI_CHECK_ARRAY(values, quadrature->count));
    REQUIRE_TOGETHER(integral);
    TRY_TOGETHER(check_nodes(quadrature, "values", length));
    REQUIRE_SAME("the quadrature", digest_of_quadrature(quadrature));
    node_field field;
    TRY_TOGETHER(bywi_settle_field(quadrature, length, values, &field));
    return bywi_conclude(ranks, integrate_ranges(&field, 1, (int64_t[]){0, quadrature->count}, integral));
}

byw_status byw_quadrature_integrate_bodies(const byw_quadrature *quadrature, int64_t length, const double *values,
                                           int64_t result_length, double *integrals) {
    const rank_group *ranks = ranks_of_quadrature(quadrature);
    REQUIRE_TOGETHER(quadrature);
    TRY_TOGETHER(BYWI_CHECK_ARRAY(values, quadrature->count));
    REQUIRE_TOGETHER(integrals);
    REQUIRE_SAME("the quadrature", digest_of_quadrature(quadrature));
    node_field field;
    TRY_TOGETHER(bywi_settle_field(quadrature, length, values, &field));
    TRY_TOGETHER(bywi_check_length("integrals", result_length, field.width, quadrature->body_count, "bodies"));
    return bywi_conclude(ranks, integrate_ranges(&field, quadrature->body_count, quadrature->body_starts, integrals));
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
