/* The exported functions of solvers. */
#include "solver/solver.h"
#include "abi/together.h"
#include "base/warning.h"
#include "potential/wavelength.h"
#include "solver/equations/freedom.h"
#include "solver/results/matrix.h"

#include <inttypes.h>
#include <string.h>

static const byw_quadrature *quadrature_of(const byw_solver *solver) {
    return solver ? solver->state.sheets.bodies.quadrature : NULL;
}

static uint64_t digest_of_solver(const byw_solver *solver) {
    return DIGEST_OF(digest_of_potential(solver->state.potentials[OUTER]), solver->state.sheets.problem.code);
}

static byw_status create_and_conclude(const byw_quadrature *quadrature, const byw_problem *problem,
                                      const byw_options *options, byw_solver **out) {
    const rank_group *ranks = quadrature->ranks;
    REQUIRE_SAME("the quadrature", digest_of_quadrature(quadrature));
    TRY_TOGETHER(bywi_require_same_options(ranks, options));
    TRY_TOGETHER(bywi_require_same_problem(ranks, problem));
    const byw_status status = bywi_conclude(ranks, bywi_solver_create(quadrature, problem, options, out));
    if (status != BYW_OK) {
        bywi_solver_destroy(*out);
        *out = NULL;
    }
    return status;
}

byw_status byw_solver_create(const byw_quadrature *quadrature, int32_t kernel, int32_t problem,
                             const byw_options *options, byw_solver **out) {
    const rank_group *ranks = ranks_of_quadrature(quadrature);
    REQUIRE_TOGETHER(out);
    *out = NULL;
    REQUIRE_TOGETHER(quadrature);
    byw_options resolved;
    TRY_TOGETHER(bywi_resolve_for(quadrature, options, &resolved));
    byw_problem coded;
    TRY_TOGETHER(bywi_problem_with_code(kernel, problem, &resolved, &coded));
    return create_and_conclude(quadrature, &coded, &resolved, out);
}

byw_status byw_solver_create_for(const byw_quadrature *quadrature, const byw_problem *problem,
                                 const byw_options *options, byw_solver **out) {
    const rank_group *ranks = ranks_of_quadrature(quadrature);
    REQUIRE_TOGETHER(out);
    *out = NULL;
    REQUIRE_TOGETHER(quadrature);
    REQUIRE_TOGETHER(problem);
    byw_options resolved;
    TRY_TOGETHER(bywi_resolve_for(quadrature, options, &resolved));
    return create_and_conclude(quadrature, problem, &resolved, out);
}

/* values may be NULL. */
static byw_status check_density(const byw_solver *solver, const char *name, int64_t set, int64_t sets,
                                const double *values) {
    return bywi_check_finite_set(name, set, sets, values ? quadrature_of(solver)->count : 0,
                                 solver->state.potentials[OUTER]->density_width, values, solver->state.options.threads);
}

static byw_status check_apart(const byw_solver *solver, const double *single_layer, const double *double_layer) {
    if (single_layer && single_layer == double_layer && quadrature_of(solver)->count > 0) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "single_layer and double_layer are the same array; pass one for each");
    }
    return BYW_OK;
}

static byw_status solve_and_warn(byw_solver *solver, int64_t sets, const solve_request *request) {
    if (sets == 0) {
        return BYW_OK;
    }
    BYWI_TRY(bywi_solver_solve(solver, sets, request));
    const equation_state *state = &solver->state;
    bywi_warn_of_wavelength(state->sheets.bodies.quadrature,
                            bywi_largest_wavenumber(&state->sheets.problem, &state->options), &state->options);
    bywi_warn_of_solution(&solver->state, &solver->check);
    bywi_warn_of_freedom(&solver->state.sheets);
    return bywi_warning_status(&solver->state.options);
}

byw_status byw_solver_solve_many(byw_solver *solver, int64_t sets, int64_t length, const double *data,
                                 double *single_layer, double *double_layer) {
    const rank_group *ranks = ranks_of_quadrature(quadrature_of(solver));
    bywi_clear_warning();
    REQUIRE_TOGETHER(solver);
    TRY_TOGETHER(bywi_check_count("sets", sets));
    const int32_t code = solver->state.sheets.problem.code;
    const int fields = solver->state.sheets.problem.field_count;
    if (is_for_rigid_bodies(code)) {
        return bywi_conclude(
            ranks,
            BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                      "a resistance or mobility problem takes no data at the nodes; call byw_solver_solve_rigid"));
    }
    const int64_t count = quadrature_of(solver)->count;
    TRY_TOGETHER(BYWI_CHECK_ARRAY(single_layer, code ? count : 0));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(double_layer, code ? count : 0));
    if ((code && count > 0) || length != 0) {
        REQUIRE_TOGETHER(data);
    }
    TRY_TOGETHER(check_apart(solver, single_layer, double_layer));
    const int width = fields * solver->state.potentials[OUTER]->density_width;
    TRY_TOGETHER(data ? bywi_check_scalar_length("data", length, solver->state.space.scalar, width, count, "nodes")
                      : BYW_OK);
    for (int64_t set = 0; data && set < sets; set++) {
        const double *own = data + length * set;
        TRY_TOGETHER(check_density(solver, "data", set, sets, own));
        TRY_TOGETHER(
            check_density(solver, "the second half of data", set, sets, fields == 2 ? own + length / 2 : NULL));
    }
    REQUIRE_SAME("the solver or the number of sets", DIGEST_OF(digest_of_solver(solver), (double)sets));
    TRY_TOGETHER(bywi_settle_arrays(quadrature_of(solver), "whether data is NULL", &data, NULL));
    return bywi_conclude(
        ranks,
        solve_and_warn(solver, sets,
                       &(solve_request){.data = data, .single_layer = single_layer, .double_layer = double_layer}));
}

byw_status byw_solver_solve(byw_solver *solver, int64_t length, const double *data, double *single_layer,
                            double *double_layer) {
    return byw_solver_solve_many(solver, 1, length, data, single_layer, double_layer);
}

byw_status byw_solver_solve_rigid_many(byw_solver *solver, int64_t sets, int64_t count, const double *centers,
                                       const double *given, double *found, double *single_layer, double *double_layer) {
    const rank_group *ranks = ranks_of_quadrature(quadrature_of(solver));
    bywi_clear_warning();
    REQUIRE_TOGETHER(solver);
    TRY_TOGETHER(bywi_check_count("sets", sets));
    if (!is_for_rigid_bodies(solver->state.sheets.problem.code)) {
        return bywi_conclude(ranks, BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                                              "the solver's problem takes data at the nodes; call byw_solver_solve, or "
                                              "create the solver for BYW_RESISTANCE or BYW_MOBILITY"));
    }
    REQUIRE_TOGETHER(given);
    REQUIRE_TOGETHER(found);
    TRY_TOGETHER(check_apart(solver, single_layer, double_layer));
    if (count != solver->state.sheets.bodies.count) {
        return bywi_conclude(ranks, BYWI_FAIL(BYW_ERROR_ARGUMENT,
                                              "count is %" PRId64
                                              ", but the quadrature has %d bodies; pass 6 values for each of them",
                                              count, (int)solver->state.sheets.bodies.count));
    }
    for (int64_t set = 0; set < sets; set++) {
        TRY_TOGETHER(bywi_check_finite_set("given", set, sets, count, MAX_MODES, given + MAX_MODES * count * set, 1));
    }
    TRY_TOGETHER(bywi_check_finite("centers", centers ? count : 0, 3, centers, 1));
    REQUIRE_SAME("the solver, or the arrays given and centers, which are for all bodies",
                 bywi_digest_bodies(digest_of_solver(solver), sets, count, centers, given));
    return bywi_conclude(ranks, solve_and_warn(solver, sets,
                                               &(solve_request){.given = given,
                                                                .centers = centers,
                                                                .found = found,
                                                                .single_layer = single_layer,
                                                                .double_layer = double_layer}));
}

byw_status byw_solver_solve_rigid(byw_solver *solver, int64_t count, const double *centers, const double *given,
                                  double *found, double *single_layer, double *double_layer) {
    return byw_solver_solve_rigid_many(solver, 1, count, centers, given, found, single_layer, double_layer);
}

byw_status byw_solver_solve_matrix(byw_solver *solver, int64_t length, double *matrix) {
    const rank_group *ranks = ranks_of_quadrature(quadrature_of(solver));
    bywi_clear_warning();
    REQUIRE_TOGETHER(solver);
    REQUIRE_TOGETHER(matrix);
    REQUIRE_SAME("the solver", digest_of_solver(solver));
    const sheet_set *sheets = &solver->state.sheets;
    unit_sets sets;
    byw_status status = bywi_unit_sets_make(&sheets->problem, sheets->bodies.count, length, &sets);
    if (status == BYW_OK) {
        status = solve_and_warn(
            solver, sets.columns,
            &(solve_request){.given = sets.given, .found = sets.found, .without_applied = true, .found_only = true});
    }
    status = bywi_conclude(ranks, status);
    if (has_outputs(status)) {
        bywi_write_matrix(&sheets->problem, sheets->bodies.count, &sets, matrix);
    }
    bywi_unit_sets_free(&sets);
    return status;
}

byw_status byw_solver_get_solution(const byw_solver *solver, byw_potential **out) {
    const rank_group *ranks = ranks_of_quadrature(quadrature_of(solver));
    REQUIRE_TOGETHER(out);
    *out = NULL;
    REQUIRE_TOGETHER(solver);
    if (!solver->has_solution) {
        return bywi_conclude(ranks, BYWI_FAIL(BYW_ERROR_ARGUMENT,
                                              "the solver has no solution: it has not solved yet, or its latest solve "
                                              "failed or was for a matrix; call byw_solver_solve first"));
    }
    REQUIRE_SAME("the solver", digest_of_solver(solver));
    solution_details *details = NULL;
    TRY_TOGETHER(bywi_solver_copy_details(solver, &details));
    const equation_state *state = &solver->state;
    const byw_status status =
        bywi_solution_create((solve_record){.solves = 1, .error = solver->check.error, .details = details},
                             state->single_layer, state->double_layer, state->options.tolerance, &state->options, out);
    bywi_details_destroy(status == BYW_OK ? NULL : details);
    return bywi_conclude_potential(ranks, status, out);
}

byw_status byw_solver_set_guess(byw_solver *solver, int64_t length, const double *single_layer,
                                const double *double_layer) {
    const rank_group *ranks = ranks_of_quadrature(quadrature_of(solver));
    REQUIRE_TOGETHER(solver);
    TRY_TOGETHER(bywi_check_scalar_length("a density", length, solver->state.space.scalar,
                                          solver->state.potentials[OUTER]->density_width, quadrature_of(solver)->count,
                                          "nodes"));
    TRY_TOGETHER(check_density(solver, "single_layer", 0, 1, single_layer));
    TRY_TOGETHER(check_density(solver, "double_layer", 0, 1, double_layer));
    REQUIRE_SAME("the solver", digest_of_solver(solver));
    TRY_TOGETHER(bywi_settle_arrays(quadrature_of(solver), "which layer is NULL", &single_layer, &double_layer));
    return bywi_conclude(ranks, bywi_solver_set_guess(solver, single_layer, double_layer));
}

byw_status byw_solver_get_statistic(const byw_solver *solver, const char *name, double *value) {
    BYWI_REQUIRE(solver);
    BYWI_REQUIRE(name);
    BYWI_REQUIRE(value);
    if (strcmp(name, "iterations") == 0) {
        *value = solver->latest.iterations;
    } else if (strcmp(name, "residual") == 0) {
        *value = solver->latest.residual;
    } else if (strcmp(name, "error") == 0) {
        *value = solver->check.error;
    } else if (strcmp(name, "gap") == 0) {
        *value = solver->gap;
    } else {
        return BYWI_FAIL(BYW_ERROR_OPTION,
                         "a solver has no statistic \"%.60s\"; use error, iterations, residual or gap", name);
    }
    return BYW_OK;
}

void byw_solver_destroy(byw_solver *solver) {
    bywi_solver_destroy(solver);
}
