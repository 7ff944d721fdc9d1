/* The exported functions of potentials. */
#include "abi/together.h"
#include "base/warning.h"
#include "potential/wavelength.h"
#include "solver/results/solution.h"

/* As bywi_check_length, for an array of the kernel's numbers. */
static byw_status check_length(const byw_potential *potential, const char *name, int64_t length, int64_t width,
                               int64_t count, const char *items) {
    return bywi_check_scalar_length(name, length, potential->kernel.type->scalar, width, count, items);
}

static byw_status create_and_warn(const byw_quadrature *quadrature, int32_t kernel, const byw_options *options,
                                  byw_potential **out) {
    BYWI_TRY(bywi_potential_create(quadrature, kernel, options, out));
    /* Any other kernel leaves the quadrature's warning for the caller to read. */
    if ((*out)->kernel.type->scalar == SCALAR_REAL) {
        return BYW_OK;
    }
    bywi_clear_warning();
    bywi_warn_of_wavelength(quadrature, options->wavenumber, options);
    return bywi_warning_status(options);
}

byw_status byw_potential_create(const byw_quadrature *quadrature, int32_t kernel, const byw_options *options,
                                byw_potential **out) {
    const rank_group *ranks = ranks_of_quadrature(quadrature);
    REQUIRE_TOGETHER(out);
    *out = NULL;
    REQUIRE_TOGETHER(quadrature);
    byw_options resolved;
    TRY_TOGETHER(bywi_resolve_for(quadrature, options, &resolved));
    REQUIRE_SAME("the quadrature or the kernel", DIGEST_OF(digest_of_quadrature(quadrature), kernel));
    TRY_TOGETHER(bywi_require_same_options(ranks, &resolved));
    return bywi_conclude_potential(ranks, create_and_warn(quadrature, kernel, &resolved, out), out);
}

byw_status byw_potential_set_targets(byw_potential *potential, int64_t count, const double *points) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    TRY_TOGETHER(bywi_check_count("targets", count));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(points, count));
    TRY_TOGETHER(bywi_check_finite("target", count, 3, points, potential->options.threads));
    REQUIRE_SAME("the potential", digest_of_potential(potential));
    return bywi_conclude(ranks, bywi_potential_set_targets(potential, count, points));
}

byw_status byw_potential_reset_targets(byw_potential *potential) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    REQUIRE_SAME("the potential", digest_of_potential(potential));
    bywi_potential_reset_targets(potential);
    return bywi_conclude(ranks, BYW_OK);
}

int64_t byw_potential_target_count(const byw_potential *potential) {
    return potential ? potential->target_count : 0;
}

byw_status byw_potential_set_densities(byw_potential *potential, int64_t length, const double *single_layer,
                                       const double *double_layer) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    const int64_t count = potential->quadrature->count;
    const int width = potential->density_width;
    TRY_TOGETHER(check_length(potential, "a density", length, width, count, "nodes"));
    if (single_layer) {
        TRY_TOGETHER(bywi_check_finite("single_layer", count, width, single_layer, potential->options.threads));
    }
    if (double_layer) {
        TRY_TOGETHER(bywi_check_finite("double_layer", count, width, double_layer, potential->options.threads));
    }
    REQUIRE_SAME("the potential", digest_of_potential(potential));
    return bywi_conclude(ranks, bywi_potential_set_densities(potential, single_layer, double_layer));
}

byw_status byw_potential_get_densities(const byw_potential *potential, int64_t length, double *single_layer,
                                       double *double_layer) {
    BYWI_REQUIRE(potential);
    BYWI_TRY(
        check_length(potential, "a density", length, potential->density_width, potential->quadrature->count, "nodes"));
    bywi_potential_get_densities(potential, single_layer, double_layer);
    return BYW_OK;
}

byw_status byw_potential_get_quadrature(const byw_potential *potential, byw_quadrature **out) {
    BYWI_REQUIRE(out);
    *out = NULL;
    BYWI_REQUIRE(potential);
    bywi_retain(&potential->quadrature->references);
    *out = (byw_quadrature *)potential->quadrature;
    return BYW_OK;
}

byw_status byw_potential_evaluate(byw_potential *potential, int32_t quantity, int64_t length, double *result) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    int width = 0;
    TRY_TOGETHER(bywi_potential_quantity_width(potential, quantity, bywi_potential_at_nodes(potential), &width));
    TRY_TOGETHER(check_length(potential, "result", length, width, potential->target_count, "targets"));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(result, length));
    REQUIRE_SAME("the potential or the quantity", DIGEST_OF(digest_of_potential(potential), quantity));
    return bywi_conclude(ranks, bywi_solution_evaluate(potential, quantity, result));
}

static byw_status check_sets(const byw_potential *potential, const char *name, int64_t sets, const double *layers) {
    const int64_t count = potential->quadrature->count;
    for (int64_t set = 0; layers && set < sets; set++) {
        BYWI_TRY(bywi_check_finite_set(name, set, sets, count, potential->density_width,
                                       layers + potential->density_width * count * set, potential->options.threads));
    }
    return BYW_OK;
}

byw_status byw_potential_evaluate_many(byw_potential *potential, int32_t quantity, int64_t sets, int64_t length,
                                       const double *single_layers, const double *double_layers, int64_t result_length,
                                       double *results) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    int width = 0;
    TRY_TOGETHER(bywi_potential_quantity_width(potential, quantity, bywi_potential_at_nodes(potential), &width));
    TRY_TOGETHER(bywi_check_count("sets", sets));
    TRY_TOGETHER(check_length(potential, "one set's density", length, potential->density_width,
                              potential->quadrature->count, "nodes"));
    TRY_TOGETHER(check_length(potential, "one set's result", result_length, width, potential->target_count, "targets"));
    TRY_TOGETHER(check_sets(potential, "single_layers", sets, single_layers));
    TRY_TOGETHER(check_sets(potential, "double_layers", sets, double_layers));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(results, sets > 0 ? result_length : 0));
    REQUIRE_SAME("the potential, the quantity or the number of sets",
                 DIGEST_OF(digest_of_potential(potential), quantity, (double)sets));
    if (sets == 0 || (result_length == 0 && !is_shared(ranks))) {
        return bywi_conclude(ranks, BYW_OK);
    }
    return bywi_conclude(
        ranks, bywi_potential_evaluate_many(potential, quantity, sets, single_layers, double_layers, results));
}

byw_status byw_potential_estimate_quantity_error(byw_potential *potential, int32_t quantity, int64_t length,
                                                 double *result) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    int width = 0;
    TRY_TOGETHER(bywi_potential_quantity_width(potential, quantity, bywi_potential_at_nodes(potential), &width));
    TRY_TOGETHER(bywi_check_length("result", length, 1, potential->target_count, "targets"));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(result, length));
    REQUIRE_SAME("the potential or the quantity", DIGEST_OF(digest_of_potential(potential), quantity));
    return bywi_conclude(ranks, bywi_solution_estimate_error(potential, quantity, result));
}

byw_status byw_potential_estimate_error(byw_potential *potential, int64_t length, double *result) {
    return byw_potential_estimate_quantity_error(potential, BYW_VALUE, length, result);
}

static byw_status check_layer(int32_t layer) {
    if (layer != BYW_SINGLE_LAYER && layer != BYW_DOUBLE_LAYER) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "there is no layer %d; use BYW_SINGLE_LAYER or BYW_DOUBLE_LAYER",
                         (int)layer);
    }
    return BYW_OK;
}

byw_status byw_potential_get_matrix(byw_potential *potential, int32_t quantity, int32_t layer, int64_t length,
                                    double *matrix) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    int width = 0;
    TRY_TOGETHER(bywi_potential_quantity_width(potential, quantity, bywi_potential_at_nodes(potential), &width));
    TRY_TOGETHER(check_layer(layer));
    const int64_t rows = width * potential->target_count;
    const int64_t columns = potential->density_width / potential->kernel.type->scalar * potential->quadrature->count;
    int64_t entries = 0;
    if (__builtin_mul_overflow(rows, columns, &entries) || length != entries) {
        const scalar_type scalar = potential->kernel.type->scalar;
        return bywi_conclude(
            ranks, BYWI_FAIL(BYW_ERROR_ARGUMENT,
                             "matrix has length %lld, but needs %lld rows times %lld columns%s; pass that many doubles",
                             (long long)length, (long long)(rows / scalar), (long long)columns,
                             scalar == SCALAR_COMPLEX ? " times 2, since this kernel is complex" : ""));
    }
    TRY_TOGETHER(BYWI_CHECK_ARRAY(matrix, length));
    return bywi_conclude(ranks, bywi_potential_matrix(potential, quantity, (layer_set)layer, matrix));
}

byw_status byw_potential_apply_transpose(byw_potential *potential, int32_t quantity, int32_t layer, int64_t length,
                                         const double *values, int64_t result_length, double *result) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    int width = 0;
    TRY_TOGETHER(bywi_potential_quantity_width(potential, quantity, bywi_potential_at_nodes(potential), &width));
    TRY_TOGETHER(check_layer(layer));
    TRY_TOGETHER(check_length(potential, "values", length, width, potential->target_count, "targets"));
    TRY_TOGETHER(check_length(potential, "result", result_length, potential->density_width,
                              potential->quadrature->count, "nodes"));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(values, length));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(result, result_length));
    TRY_TOGETHER(bywi_check_finite("values", potential->target_count, width, values, potential->options.threads));
    return bywi_conclude(ranks, bywi_potential_apply_transpose(potential, quantity, (layer_set)layer, values, result));
}

byw_status byw_potential_get_statistic(const byw_potential *potential, const char *name, double *value) {
    BYWI_REQUIRE(potential);
    BYWI_REQUIRE(name);
    BYWI_REQUIRE(value);
    return bywi_potential_statistic(potential, name, value);
}

void byw_potential_destroy(byw_potential *potential) {
    bywi_potential_destroy(potential);
}
