/* The exported functions that work to an accuracy: solving, refining, and values between the nodes. */
#include "base/check.h"
#include "base/warning.h"
#include "solver/refinement/adaptive.h"
#include "solver/refinement/requests.h"
#include "solver/results/matrix.h"

/* A solve judges its nodes by itself, but cannot know what the smoothing of a mesh has changed. */
static byw_status solve_to_accuracy(const adaptive_request *request, const byw_options *options,
                                    byw_potential **solution, double *error) {
    BYWI_TRY(bywi_check_method_and_accuracy(options->method, request->accuracy));
    BYWI_TRY(bywi_solve_to_accuracy(request, options, solution, error));
    bywi_warn_of_surface(request->surface, options->warn_above);
    return bywi_warning_status(options);
}

byw_status byw_solve(const byw_surface *surface, int32_t kernel, int32_t problem, byw_data data, void *context,
                     double accuracy, const byw_options *options, byw_potential **solution) {
    bywi_clear_warning();
    BYWI_REQUIRE(solution);
    *solution = NULL;
    BYWI_REQUIRE(surface);
    if (is_for_rigid_bodies(problem)) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                         "a resistance or mobility problem takes no data at the nodes; call byw_solve_rigid");
    }
    const byw_options resolved = bywi_options_resolve(options);
    byw_problem coded;
    BYWI_TRY(bywi_problem_with_code(kernel, problem, &resolved, &coded));
    BYWI_REQUIRE(data);
    const adaptive_request request = {
        .surface = surface, .problem = &coded, .accuracy = accuracy, .data = data, .context = context, .sets = 1};
    return solve_to_accuracy(&request, &resolved, solution, NULL);
}

byw_status byw_solve_problem(const byw_surface *surface, const byw_problem *problem, byw_data data, void *context,
                             double accuracy, const byw_options *options, byw_potential **solution) {
    bywi_clear_warning();
    BYWI_REQUIRE(solution);
    *solution = NULL;
    BYWI_REQUIRE(surface);
    BYWI_REQUIRE(problem);
    const byw_options resolved = bywi_options_resolve(options);
    const adaptive_request request = {
        .surface = surface, .problem = problem, .accuracy = accuracy, .data = data, .context = context, .sets = 1};
    return solve_to_accuracy(&request, &resolved, solution, NULL);
}

byw_status byw_solve_matrix(const byw_surface *surface, const byw_problem *problem, double accuracy,
                            const byw_options *options, int64_t length, double *matrix, double *error) {
    bywi_clear_warning();
    BYWI_REQUIRE(surface);
    BYWI_REQUIRE(problem);
    BYWI_REQUIRE(matrix);
    const byw_options resolved = bywi_options_resolve(options);
    byw_problem plain = *problem;
    plain.applied = (applied_field){.width = problem->width};
    unit_sets sets;
    byw_status status = bywi_unit_sets_make(problem, problem->count, length, &sets);
    if (status == BYW_OK) {
        const adaptive_request request = {.surface = surface,
                                          .problem = &plain,
                                          .accuracy = accuracy,
                                          .of_bodies = {.given = sets.given, .found = sets.found, .found_only = true},
                                          .body_count = problem->count,
                                          .sets = sets.columns};
        status = solve_to_accuracy(&request, &resolved, NULL, error);
    }
    if (status == BYW_OK || status == BYW_ERROR_UNRESOLVED) {
        bywi_write_matrix(problem, problem->count, &sets, matrix);
    }
    bywi_unit_sets_free(&sets);
    return status;
}

byw_status byw_solve_rigid(const byw_surface *surface, int32_t problem, int64_t count, const double *centers,
                           const double *given, double *found, byw_data slip, void *context, double accuracy,
                           const byw_options *options, byw_potential **solution) {
    bywi_clear_warning();
    if (solution) {
        *solution = NULL;
    }
    BYWI_REQUIRE(surface);
    const byw_options resolved = bywi_options_resolve(options);
    byw_problem coded;
    BYWI_TRY(bywi_problem_with_code(BYW_STOKES, problem, &resolved, &coded));
    if (!is_for_rigid_bodies(problem)) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                         "problem %d takes data at the nodes; call byw_solve, or pass BYW_RESISTANCE or BYW_MOBILITY",
                         (int)problem);
    }
    BYWI_REQUIRE(given);
    BYWI_REQUIRE(found);
    BYWI_TRY(bywi_check_count("bodies", count));
    BYWI_TRY(bywi_check_finite("given", count, MAX_MODES, given, 1));
    BYWI_TRY(bywi_check_finite("centers", centers ? count : 0, 3, centers, 1));
    const adaptive_request request = {
        .surface = surface,
        .problem = &coded,
        .accuracy = accuracy,
        .data = slip,
        .context = context,
        .of_bodies = {.given = given, .centers = centers, .found = found, .found_only = !solution},
        .body_count = count,
        .sets = 1};
    return solve_to_accuracy(&request, &resolved, solution, NULL);
}

static byw_status check_field(const byw_quadrature *quadrature, int64_t length, const double *values,
                              node_field *field) {
    if (length <= 0 || length % quadrature->count != 0) {
        return BYWI_FAIL(
            BYW_ERROR_ARGUMENT,
            "values has length %lld, which is no multiple of the %lld nodes; pass the same number of values for each",
            (long long)length, (long long)quadrature->count);
    }
    *field = (node_field){.quadrature = quadrature, .width = length / quadrature->count, .values = values};
    return bywi_check_finite("values", length, 1, values, quadrature->threads);
}

byw_status byw_quadrature_refine(const byw_quadrature *quadrature, double accuracy, int64_t length,
                                 const double *values, const byw_options *options, byw_quadrature **out) {
    bywi_clear_warning();
    BYWI_REQUIRE(out);
    *out = NULL;
    BYWI_REQUIRE(quadrature);
    BYWI_REQUIRE(values);
    BYWI_TRY(bywi_check_method_and_accuracy(quadrature->method, accuracy));
    node_field field;
    BYWI_TRY(check_field(quadrature, length, values, &field));
    byw_options resolved = bywi_options_resolve(options);
    bywi_set_tolerances(accuracy, &resolved);
    BYWI_TRY(bywi_refine_for_field(&field, accuracy, &resolved, out));
    bywi_warn_of_quadrature(*out, resolved.warn_above);
    return bywi_warning_status(&resolved);
}

byw_status byw_quadrature_interpolate(const byw_quadrature *quadrature, int64_t length, const double *values,
                                      int64_t count, const double *points, double *result) {
    BYWI_REQUIRE(quadrature);
    BYWI_REQUIRE(values);
    node_field field;
    BYWI_TRY(check_field(quadrature, length, values, &field));
    BYWI_TRY(bywi_check_count("points", count));
    if (count > 0) {
        BYWI_REQUIRE(points);
        BYWI_REQUIRE(result);
    }
    BYWI_TRY(bywi_check_finite("point", count, 3, points, quadrature->threads));
    byw_options options = bywi_default_options;
    options.threads = quadrature->threads;
    int64_t far = -1;
    BYWI_TRY(bywi_interpolate(&field, &options, count, points, result, &far));
    if (far >= 0) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "point %lld (from 0), at (%.6g, %.6g, %.6g), is more than a few spacings from the surface; "
                         "pass points on it",
                         (long long)far, points[3 * far], points[3 * far + 1], points[3 * far + 2]);
    }
    return BYW_OK;
}
