/* The exported functions of solvers. */
#include "solver/solver.h"
#include "base/check.h"
#include "base/warning.h"
#include "potential/wavelength.h"
#include "solver/equations/freedom.h"
#include "solver/results/matrix.h"

#include <inttypes.h>
#include <string.h>

byw_status byw_solver_create(const byw_quadrature *quadrature, int32_t kernel, int32_t problem,
                             const byw_options *options, byw_solver **out) {
    BYWI_REQUIRE(out);
    *out = NULL;
    BYWI_REQUIRE(quadrature);
    const byw_options resolved = bywi_options_resolve(options);
    byw_problem coded;
    BYWI_TRY(bywi_problem_with_code(kernel, problem, &resolved, &coded));
    return bywi_solver_create(quadrature, &coded, &resolved, out);
}

byw_status byw_solver_create_for(const byw_quadrature *quadrature, const byw_problem *problem,
                                 const byw_options *options, byw_solver **out) {
    BYWI_REQUIRE(out);
    *out = NULL;
    BYWI_REQUIRE(quadrature);
    BYWI_REQUIRE(problem);
    const byw_options resolved = bywi_options_resolve(options);
    return bywi_solver_create(quadrature, problem, &resolved, out);
}

/* values may be NULL. */
static byw_status check_density(const byw_solver *solver, const char *name, int64_t set, int64_t sets,
                                const double *values) {
    return bywi_check_finite_set(name, set, sets, values ? solver->state.sheets.bodies.quadrature->count : 0,
                                 solver->state.potentials[OUTER]->density_width, values, solver->state.options.threads);
}

static byw_status check_apart(const double *single_layer, const double *double_layer) {
    if (single_layer && single_layer == double_layer) {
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
    bywi_clear_warning();
    BYWI_REQUIRE(solver);
    BYWI_TRY(bywi_check_count("sets", sets));
    const int32_t code = solver->state.sheets.problem.code;
    const int fields = solver->state.sheets.problem.field_count;
    if (is_for_rigid_bodies(code)) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                         "a resistance or mobility problem takes no data at the nodes; call byw_solver_solve_rigid");
    }
    if (code) {
        BYWI_REQUIRE(single_layer);
        BYWI_REQUIRE(double_layer);
    }
    if (code || length != 0) {
        BYWI_REQUIRE(data);
    }
    BYWI_TRY(check_apart(single_layer, double_layer));
    const int width = fields * solver->state.potentials[OUTER]->density_width;
    BYWI_TRY(data ? bywi_check_scalar_length("data", length, solver->state.space.scalar, width,
                                             solver->state.sheets.bodies.quadrature->count, "nodes")
                  : BYW_OK);
    for (int64_t set = 0; data && set < sets; set++) {
        const double *own = data + length * set;
        BYWI_TRY(check_density(solver, "data", set, sets, own));
        BYWI_TRY(check_density(solver, "the second half of data", set, sets, fields == 2 ? own + length / 2 : NULL));
    }
    return solve_and_warn(solver, sets,
                          &(solve_request){.data = data, .single_layer = single_layer, .double_layer = double_layer});
}

byw_status byw_solver_solve(byw_solver *solver, int64_t length, const double *data, double *single_layer,
                            double *double_layer) {
    return byw_solver_solve_many(solver, 1, length, data, single_layer, double_layer);
}

byw_status byw_solver_solve_rigid_many(byw_solver *solver, int64_t sets, int64_t count, const double *centers,
                                       const double *given, double *found, double *single_layer, double *double_layer) {
    bywi_clear_warning();
    BYWI_REQUIRE(solver);
    BYWI_TRY(bywi_check_count("sets", sets));
    if (!is_for_rigid_bodies(solver->state.sheets.problem.code)) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                         "the solver's problem takes data at the nodes; call byw_solver_solve, or "
                         "create the solver for BYW_RESISTANCE or BYW_MOBILITY");
    }
    BYWI_REQUIRE(given);
    BYWI_REQUIRE(found);
    BYWI_TRY(check_apart(single_layer, double_layer));
    if (count != solver->state.sheets.bodies.count) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "count is %" PRId64 ", but the quadrature has %d bodies; pass 6 values for each of them",
                         count, (int)solver->state.sheets.bodies.count);
    }
    for (int64_t set = 0; set < sets; set++) {
        BYWI_TRY(bywi_check_finite_set("given", set, sets, count, MAX_MODES, given + MAX_MODES * count * set, 1));
    }
    BYWI_TRY(bywi_check_finite("centers", centers ? count : 0, 3, centers, 1));
    return solve_and_warn(solver, sets,
                          &(solve_request){.given = given,
                                           .centers = centers,
                                           .found = found,
                                           .single_layer = single_layer,
                                           .double_layer = double_layer});
}

byw_status byw_solver_solve_rigid(byw_solver *solver, int64_t count, const double *centers, const double *given,
                                  double *found, double *single_layer, double *double_layer) {
    return byw_solver_solve_rigid_many(solver, 1, count, centers, given, found, single_layer, double_layer);
}

byw_status byw_solver_solve_matrix(byw_solver *solver, int64_t length, double *matrix) {
    bywi_clear_warning();
    BYWI_REQUIRE(solver);
    BYWI_REQUIRE(matrix);
    const sheet_set *sheets = &solver->state.sheets;
    unit_sets sets;
    byw_status status = bywi_unit_sets_make(&sheets->problem, sheets->bodies.count, length, &sets);
    if (status == BYW_OK) {
        status = solve_and_warn(
            solver, sets.columns,
            &(solve_request){.given = sets.given, .found = sets.found, .without_applied = true, .found_only = true});
    }
    if (status == BYW_OK || status == BYW_ERROR_UNRESOLVED || status == BYW_ERROR_NOT_CONVERGED) {
        bywi_write_matrix(&sheets->problem, sheets->bodies.count, &sets, matrix);
    }
    bywi_unit_sets_free(&sets);
    return status;
}

byw_status byw_solver_get_solution(const byw_solver *solver, byw_potential **out) {
    BYWI_REQUIRE(out);
    *out = NULL;
    BYWI_REQUIRE(solver);
    if (!solver->has_solution) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "the solver has no solution: it has not solved yet, or its latest solve "
                                             "failed or was for a matrix; call byw_solver_solve first");
    }
    solution_details *details = NULL;
    BYWI_TRY(bywi_solver_copy_details(solver, &details));
    const equation_state *state = &solver->state;
    const byw_status status =
        bywi_solution_create((solve_record){.solves = 1, .error = solver->check.error, .details = details},
                             state->single_layer, state->double_layer, state->options.tolerance, &state->options, out);
    bywi_details_destroy(status == BYW_OK ? NULL : details);
    return status;
}

byw_status byw_solver_set_guess(byw_solver *solver, int64_t length, const double *single_layer,
                                const double *double_layer) {
    BYWI_REQUIRE(solver);
    BYWI_TRY(bywi_check_scalar_length("a density", length, solver->state.space.scalar,
                                      solver->state.potentials[OUTER]->density_width,
                                      solver->state.sheets.bodies.quadrature->count, "nodes"));
    BYWI_TRY(check_density(solver, "single_layer", 0, 1, single_layer));
    BYWI_TRY(check_density(solver, "double_layer", 0, 1, double_layer));
    return bywi_solver_set_guess(solver, single_layer, double_layer);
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
