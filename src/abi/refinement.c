/* The exported functions that work to an accuracy: solving, refining, and values between the nodes. */
#include "abi/together.h"
#include "base/warning.h"
#include "solver/refinement/adaptive.h"
#include "solver/refinement/requests.h"
#include "solver/results/matrix.h"

/* A solve judges its nodes by itself, but cannot know what the smoothing of a mesh has changed. */
static byw_status solve_to_accuracy(const adaptive_request *request, const byw_options *options,
                                    byw_potential **solution, double *error) {
    BYWI_TRY(bywi_check_method_and_accuracy(options->method, request->accuracy));
    BYWI_TRY(bywi_require_same_options(options->ranks, options));
    BYWI_TRY(bywi_require_same_problem(options->ranks, request->problem));
    BYWI_TRY(bywi_require_same_surface(options->ranks, request->surface));
    BYWI_TRY(bywi_solve_to_accuracy(request, options, solution, error));
    bywi_warn_of_surface(request->surface, options->warn_above);
    return bywi_warning_status(options);
}

byw_status byw_solve(const byw_surface *surface, int32_t kernel, int32_t problem, byw_data data, void *context,
                     double accuracy, const byw_options *options, byw_potential **solution) {
    const rank_group *ranks = ranks_of_options(options);
    bywi_clear_warning();
    REQUIRE_TOGETHER(solution);
    *solution = NULL;
    REQUIRE_TOGETHER(surface);
    if (is_for_rigid_bodies(problem)) {
        return bywi_conclude(
            ranks, BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                             "a resistance or mobility problem takes no data at the nodes; call byw_solve_rigid"));
    }
    const byw_options resolved = bywi_options_resolve(options);
    byw_problem coded;
    TRY_TOGETHER(bywi_problem_with_code(kernel, problem, &resolved, &coded));
    REQUIRE_TOGETHER(data);
    REQUIRE_SAME("the accuracy", DIGEST_OF(0, accuracy));
    const adaptive_request request = {
        .surface = surface, .problem = &coded, .accuracy = accuracy, .data = data, .context = context, .sets = 1};
    return bywi_conclude_potential(ranks, solve_to_accuracy(&request, &resolved, solution, NULL), solution);
}

byw_status byw_solve_problem(const byw_surface *surface, const byw_problem *problem, byw_data data, void *context,
                             double accuracy, const byw_options *options, byw_potential **solution) {
    const rank_group *ranks = ranks_of_options(options);
    bywi_clear_warning();
    REQUIRE_TOGETHER(solution);
    *solution = NULL;
    REQUIRE_TOGETHER(surface);
    REQUIRE_TOGETHER(problem);
    const byw_options resolved = bywi_options_resolve(options);
    REQUIRE_SAME("the accuracy, or whether data is NULL", DIGEST_OF(0, accuracy, data != NULL));
    const adaptive_request request = {
        .surface = surface, .problem = problem, .accuracy = accuracy, .data = data, .context = context, .sets = 1};
    return bywi_conclude_potential(ranks, solve_to_accuracy(&request, &resolved, solution, NULL), solution);
}

byw_status byw_solve_matrix(const byw_surface *surface, const byw_problem *problem, double accuracy,
                            const byw_options *options, int64_t length, double *matrix, double *error) {
    const rank_group *ranks = ranks_of_options(options);
    bywi_clear_warning();
    REQUIRE_TOGETHER(surface);
    REQUIRE_TOGETHER(problem);
    REQUIRE_TOGETHER(matrix);
    const byw_options resolved = bywi_options_resolve(options);
    REQUIRE_SAME("the accuracy", DIGEST_OF(0, accuracy));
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
    status = bywi_conclude(ranks, status);
    if (has_outputs(status)) {
        bywi_write_matrix(problem, problem->count, &sets, matrix);
    }
    bywi_unit_sets_free(&sets);
    return status;
}

byw_status byw_solve_rigid(const byw_surface *surface, int32_t problem, int64_t count, const double *centers,
                           const double *given, double *found, byw_data slip, void *context, double accuracy,
                           const byw_options *options, byw_potential **solution) {
    const rank_group *ranks = ranks_of_options(options);
    bywi_clear_warning();
    if (solution) {
        *solution = NULL;
    }
    REQUIRE_TOGETHER(surface);
    const byw_options resolved = bywi_options_resolve(options);
    byw_problem coded;
    TRY_TOGETHER(bywi_problem_with_code(BYW_STOKES, problem, &resolved, &coded));
    if (!is_for_rigid_bodies(problem)) {
        return bywi_conclude(
            ranks,
            BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                      "problem %d takes data at the nodes; call byw_solve, or pass BYW_RESISTANCE or BYW_MOBILITY",
                      (int)problem));
    }
    REQUIRE_TOGETHER(given);
    REQUIRE_TOGETHER(found);
    TRY_TOGETHER(bywi_check_count("bodies", count));
    TRY_TOGETHER(bywi_check_finite("given", count, MAX_MODES, given, 1));
    TRY_TOGETHER(bywi_check_finite("centers", centers ? count : 0, 3, centers, 1));
    REQUIRE_SAME("the accuracy, the arrays given and centers, or whether slip or solution is NULL",
                 bywi_digest_bodies(DIGEST_OF(0, accuracy, slip != NULL, solution != NULL), 1, count, centers, given));
    const adaptive_request request = {
        .surface = surface,
        .problem = &coded,
        .accuracy = accuracy,
        .data = slip,
        .context = context,
        .of_bodies = {.given = given, .centers = centers, .found = found, .found_only = !solution},
        .body_count = count,
        .sets = 1};
    return bywi_conclude_potential(ranks, solve_to_accuracy(&request, &resolved, solution, NULL), solution);
}

byw_status byw_quadrature_refine(const byw_quadrature *quadrature, double accuracy, int64_t length,
                                 const double *values, const byw_options *options, byw_quadrature **out) {
    const rank_group *ranks = ranks_of_quadrature(quadrature);
    bywi_clear_warning();
    REQUIRE_TOGETHER(out);
    *out = NULL;
    REQUIRE_TOGETHER(quadrature);
    TRY_TOGETHER(BYWI_CHECK_ARRAY(values, quadrature->count));
    TRY_TOGETHER(bywi_check_method_and_accuracy(quadrature->method, accuracy));
    byw_options resolved;
    TRY_TOGETHER(bywi_resolve_for(quadrature, options, &resolved));
    REQUIRE_SAME("the quadrature or the accuracy", DIGEST_OF(digest_of_quadrature(quadrature), accuracy));
    TRY_TOGETHER(bywi_require_same_options(ranks, &resolved));
    node_field field;
    TRY_TOGETHER(bywi_settle_field(quadrature, length, values, &field));
    bywi_set_tolerances(accuracy, &resolved);
    return bywi_conclude_quadrature(bywi_refine_for_field(&field, accuracy, &resolved, out), &resolved, out);
}

byw_status byw_quadrature_interpolate(const byw_quadrature *quadrature, int64_t length, const double *values,
                                      int64_t count, const double *points, double *result) {
    const rank_group *ranks = ranks_of_quadrature(quadrature);
    REQUIRE_TOGETHER(quadrature);
    TRY_TOGETHER(BYWI_CHECK_ARRAY(values, quadrature->count));
    REQUIRE_SAME("the quadrature", digest_of_quadrature(quadrature));
    node_field field;
    TRY_TOGETHER(bywi_settle_field(quadrature, length, values, &field));
    TRY_TOGETHER(bywi_check_count("points", count));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(points, count));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(result, count));
    TRY_TOGETHER(bywi_check_finite("point", count, 3, points, quadrature->threads));
    byw_options options = bywi_default_options;
    options.threads = quadrature->threads;
    points = count > 0 ? points : bywi_no_values;
    int64_t far = -1;
    TRY_TOGETHER(bywi_interpolate(&field, &options, count, points, result, &far));
    if (far >= 0) {
        return bywi_conclude(
            ranks,
            BYWI_FAIL(BYW_ERROR_ARGUMENT,
                      "point %lld (from 0), at (%.6g, %.6g, %.6g), is more than a few spacings from the surface; "
                      "pass points on it",
                      (long long)far, points[3 * far], points[3 * far + 1], points[3 * far + 2]));
    }
    return bywi_conclude(ranks, BYW_OK);
}
