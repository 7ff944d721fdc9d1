/* The steps of a solve. */
#include "solver/solver.h"

#include "base/check.h"
#include "base/memory.h"
#include "base/vector3.h"
#include "method/high_order/parameters.h"
#include "solver/equations/state.h"
#include "solver/resonance.h"

#include <stdio.h>

enum { SET_VECTORS = 2, OWN_VECTORS = SET_VECTORS + 1 }; /* the one is a guess */

/* The caller hears of one stage that only advances, and can still cancel in the middle of an evaluation. */
static int32_t relay_progress(void *context, const char *stage, double fraction, double residual) {
    (void)stage, (void)fraction, (void)residual;
    return bywi_gmres_report(context) != BYW_OK;
}

/* The error of the Stokes double layer on the surface is rough where the surface curves most, and a solution's pressure
 * magnifies it. Two more terms in the smoothing than a potential takes lower that error of the pressure fivefold. */
enum { MORE_STOKES_TERMS = 2 };

/* Waves take more iterations, and a restart loses most of what those have found. */
enum { WAVE_RESTART = 200 };

static byw_status allocate_set(byw_solver *solver, int set) {
    BYWI_TRY(bywi_gmres_allocate(solver->state.unknowns, set == 0 ? &solver->state.options : &solver->silent,
                                 &solver->iterations[set]));
    bywi_gmres_reset(&solver->iterations[set]);
    return BYWI_ALLOCATE(solver->vectors[set], SET_VECTORS * solver->state.unknowns.length);
}

static void free_sets(byw_solver *solver, int first) {
    for (int set = first; set < MOST_AT_ONCE; set++) {
        bywi_gmres_free(&solver->iterations[set]);
        free(solver->vectors[set]);
        solver->iterations[set] = (gmres){0};
        solver->vectors[set] = NULL;
    }
}

static void turn_to_set(byw_solver *solver, int set) {
    equation_state *state = &solver->state;
    state->right_side = solver->vectors[set];
    state->unknown = state->right_side + state->unknowns.length;
}

static byw_status set_up(byw_solver *solver, const byw_quadrature *quadrature, const byw_problem *problem) {
    const byw_options *options = &solver->state.options;
    const kernel_type *kernel = bywi_find_kernel(problem->kernel, bywi_instruction_set());
    const int64_t length = kernel->source->density_width * quadrature->count;
    byw_options inner = *options;
    const int media = bywi_medium_count(problem);
    const int per_medium = bywi_gmres_vector_count(options) + OWN_VECTORS + options->check * CHECK_VECTORS;
    inner.memory_held = 8.0 * (media * per_medium + bywi_equation_vector_count(problem)) * (double)length;
    BYWI_TRY(bywi_require_more_memory(0, inner.memory_held + bywi_footprint_of_nodes(quadrature, kernel),
                                      options->memory_limit, "the solver",
                                      "lower the option restart or use a larger spacing"));
    inner.side = SIDE_AVERAGE;
    inner.sum_tolerance = options->tolerance;
    inner.near_memory = 0;     /* until it iterates */
    inner.default_threads = 0; /* many evaluations are never brief */
    if (problem->kernel == BYW_STOKES && options->order == 0) {
        inner.own_order = bywi_raised_order(quadrature, options, kernel, MORE_STOKES_TERMS);
    }
    inner.progress = options->progress ? relay_progress : NULL;
    inner.progress_context = solver->iterations;
    solver->silent = *options;
    solver->silent.progress = NULL;
    solver->state.space = vector_space_of(quadrature->ranks, length, kernel->scalar, options->threads);
    solver->state.unknowns = vector_space_of(quadrature->ranks, media * length, kernel->scalar, options->threads);
    BYWI_TRY(allocate_set(solver, 0));
    BYWI_TRY(bywi_equation_set_up(&solver->state, quadrature, problem, &inner));
    BYWI_TRY(bywi_check_allocate(&solver->state, &solver->check));
    BYWI_TRY(has_condition(&solver->state.sheets, BYW_INTERFACE) ? BYWI_ALLOCATE(solver->flux_jump, length) : BYW_OK);
    return BYWI_ALLOCATE(solver->results, quadrature->body_count);
}

byw_status bywi_solver_create(const byw_quadrature *quadrature, const byw_problem *problem, const byw_options *options,
                              byw_solver **out) {
    byw_solver *solver = NULL;
    BYWI_TRY(bywi_check_media(problem, options));
    BYWI_TRY(BYWI_ALLOCATE(solver, 1));
    *solver = (byw_solver){.state.options = *options};
    if (problem->kernel == BYW_HELMHOLTZ && !bywi_option_is_set(options, "restart")) {
        solver->state.options.restart = WAVE_RESTART;
    }
    const byw_status status = set_up(solver, quadrature, problem);
    if (status != BYW_OK) {
        bywi_solver_destroy(solver);
        return status;
    }
    *out = solver;
    return BYW_OK;
}

void bywi_solver_destroy(byw_solver *solver) {
    if (solver) {
        bywi_equation_free(&solver->state);
        free_sets(solver, 0);
        bywi_check_free(&solver->check);
        free(solver->guess);
        free(solver->results);
        free(solver->flux_jump);
        free(solver);
    }
}

byw_status bywi_solver_set_guess(byw_solver *solver, const double *single_layer, const double *double_layer) {
    const equation_state *state = &solver->state;
    double *guess = NULL;
    const bool counts =
        (single_layer && has_condition(&state->sheets, BYW_INTERFACE)) || (double_layer && state->needs_value);
    const byw_status status =
        bywi_agree(state->space.ranks, counts ? BYWI_ALLOCATE(guess, state->unknowns.length) : BYW_OK);
    if (status != BYW_OK) {
        free(guess);
        return status;
    }
    if (guess) {
        bywi_unknown_of(state, single_layer, double_layer, guess);
    }
    free(solver->guess);
    solver->guess = guess;
    return BYW_OK;
}

static byw_status check_range(const byw_solver *solver, int64_t length, const double *values) {
    if (bywi_find_not_finite(length, values, solver->state.options.threads) >= 0) {
        return BYWI_FAIL(BYW_ERROR_NOT_FINITE, "the solution overflows double precision; scale the data down");
    }
    return BYW_OK;
}

static solve_request request_of_set(const equation_state *state, const solve_request *all, int64_t set) {
    const int64_t length = state->space.length;
    const int64_t of_bodies = mode_count(state->sheets.width) * (int64_t)state->sheets.bodies.count;
    solve_request own = *all;
    own.data = all->data ? all->data + set * state->sheets.problem.field_count * length : NULL;
    own.given = all->given ? all->given + set * of_bodies : NULL;
    own.found = all->found ? all->found + set * of_bodies : NULL;
    own.single_layer = all->single_layer ? all->single_layer + set * length : NULL;
    own.double_layer = all->double_layer ? all->double_layer + set * length : NULL;
    return own;
}

static byw_status begin_set(byw_solver *solver, gmres *iteration, const solve_request *request, const double *guess) {
    const equation_state *state = &solver->state;
    BYWI_TRY(bywi_equation_prepare(state, request));
    /* A Robin coefficient comes with the data, and moves the resonances. */
    if (!solver->knows_magnification) {
        double found = 1;
        BYWI_TRY(bywi_find_magnification(state, iteration, request, &found));
        solver->check.magnification = larger(solver->check.magnification, found);
        solver->knows_magnification = !has_condition(&state->sheets, BYW_ROBIN);
    }
    bywi_vector_scale(state->unknowns, 0, NULL, state->unknown);
    BYWI_TRY(bywi_find_rows(state, request, true, state->unknown, state->right_side));
    bywi_vector_scale(state->unknowns, -1, state->right_side, state->right_side);
    BYWI_TRY(check_range(solver, state->unknowns.length, state->right_side));
    return bywi_gmres_begin(iteration, state->right_side, guess, state->unknown);
}

/* Leaves the solution in the solver. */
static byw_status finish_set(byw_solver *solver, gmres *iteration, const solve_request *request) {
    equation_state *state = &solver->state;
    BYWI_TRY(check_range(solver, state->unknowns.length, state->unknown));
    BYWI_TRY(state->options.check ? bywi_check_solution(state, iteration, request, solver->results, &solver->check)
                                  : bywi_equation_prepare(state, request));
    const equation_terms terms = bywi_terms_of(state, request, true, state->unknown);
    bywi_find_results(state, &terms, solver->results);
    if (solver->flux_jump) {
        bywi_vector_scale(state->space, 1, flux_data(state, &terms), solver->flux_jump);
    }
    for (int32_t index = 0; request->found && index < state->sheets.bodies.count; index++) {
        double found[MAX_MODES] = {0};
        bywi_found_for(&state->sheets, solver->results, index, found);
        BYWI_TRY(check_range(solver, MAX_MODES, found));
    }
    return check_range(solver, state->space.length, state->single_layer);
}

static void write_results(const byw_solver *solver, const solve_request *request) {
    const equation_state *state = &solver->state;
    if (request->single_layer) {
        bywi_vector_scale(state->space, 1, state->single_layer, request->single_layer);
    }
    if (request->double_layer) {
        bywi_vector_scale(state->space, 1, state->double_layer, request->double_layer);
    }
    for (int32_t index = 0; request->found && index < state->sheets.bodies.count; index++) {
        bywi_found_for(&state->sheets, solver->results, index,
                       request->found + mode_count(state->sheets.width) * (int64_t)index);
    }
}

typedef struct {
    const solve_request *request;
    int64_t sets;
    double *packed;
    /* The worst of the sets so far. */
    gmres_outcome reached;
    solution_check check;
    double *node_errors; /* NULL for one set, or with no check */
} solve_run;

static byw_status name_set(byw_status status, int64_t set, int64_t sets) {
    if (status != BYW_ERROR_NET_FLUX || sets == 1) {
        return status;
    }
    char cause[MESSAGE_CAPACITY];
    (void)snprintf(cause, sizeof cause, "%s", bywi_last_error());
    return BYWI_FAIL(status, "in set %lld (from 0), %.900s", (long long)set, cause);
}

static byw_status solve_group(byw_solver *solver, int64_t first, int count, solve_run *run) {
    equation_state *state = &solver->state;
    solve_request requests[MOST_AT_ONCE] = {0};
    for (int i = 0; i < count; i++) {
        requests[i] = request_of_set(state, run->request, first + i);
        turn_to_set(solver, i);
        BYWI_TRY(
            name_set(begin_set(solver, &solver->iterations[i], &requests[i], first + i == 0 ? solver->guess : NULL),
                     first + i, run->sets));
    }
    BYWI_TRY(bywi_iterate(state, count, solver->iterations, requests, run->packed));
    for (int i = 0; i < count; i++) {
        turn_to_set(solver, i);
        BYWI_TRY(finish_set(solver, &solver->iterations[i], &requests[i]));
        write_results(solver, &requests[i]);
        for (int64_t node = 0; run->node_errors && node < state->potentials[OUTER]->quadrature->count; node++) {
            run->node_errors[node] = larger(run->node_errors[node], solver->check.node_errors[node]);
            solver->check.node_errors[node] = run->node_errors[node];
        }
        run->reached.iterations = (int)max_int64(run->reached.iterations, solver->iterations[i].reached.iterations);
        run->reached.residual = larger(run->reached.residual, solver->iterations[i].reached.residual);
        run->check = first + i == 0 || solver->check.error > run->check.error ? solver->check : run->check;
    }
    return BYW_OK;
}

static byw_status solve_sets(byw_solver *solver, solve_run *run) {
    const int64_t sets = run->sets;
    byw_potential *potential = solver->state.potentials[OUTER];
    bywi_gmres_reset(solver->iterations);
    solver->check.magnification = solver->knows_magnification ? solver->check.magnification : 1;
    if (solver->gap == 0) {
        BYWI_TRY(bywi_potential_gap(potential, &solver->gap));
    }
    /* Further sets take up to half of the room that is left, since their evaluations need some too. */
    const double per_set =
        8.0 * (bywi_gmres_vector_count(&solver->silent) + SET_VECTORS + 2 * packed_vector_count(&solver->state)) *
        (double)solver->state.unknowns.length;
    const double spare = sets > 1 ? bywi_memory_room(bywi_footprint(potential), solver->silent.memory_limit) / 2 : 0;
    double fitting =
        smaller((double)min_int64(sets, MOST_AT_ONCE), per_set > 0 ? 1 + larger(spare, 0) / per_set : INFINITY);
    BYWI_TRY(bywi_combine(solver->state.space.ranks, COMBINE_LEAST, 1, &fitting));
    const int group = (int)fitting;
    potential->options.memory_held += (group - 1) * per_set;
    for (int i = 1; i < group; i++) {
        BYWI_TRY(allocate_set(solver, i));
    }
    BYWI_TRY(group > 1
                 ? BYWI_ALLOCATE(run->packed, packed_vector_count(&solver->state) * group * solver->state.space.length)
                 : BYW_OK);
    if (sets > 1 && solver->state.options.check) {
        BYWI_TRY(BYWI_ALLOCATE_ZEROED(run->node_errors, potential->quadrature->count));
    }
    for (int64_t first = 0; first < sets; first += group) {
        BYWI_TRY(solve_group(solver, first, (int)min_int64(group, sets - first), run));
    }
    return BYW_OK;
}

static byw_status name_cancellation(byw_status status, const gmres_outcome *reached) {
    if (status != BYW_ERROR_CANCELLED) {
        return status;
    }
    return BYWI_FAIL(status,
                     "the progress callback cancelled the solve after %d iterations, at residual %.2g; call again "
                     "to start over",
                     reached->iterations, reached->residual);
}

byw_status bywi_solver_solve(byw_solver *solver, int64_t sets, const solve_request *request) {
    const double held = solver->state.potentials[OUTER]->options.memory_held;
    const solution_check check = solver->check;
    const double gap = solver->gap;
    const bool knew_magnification = solver->knows_magnification;
    solve_run run = {.request = request, .sets = sets};
    byw_status status = solve_sets(solver, &run);
    status = bywi_agree(solver->state.space.ranks, name_cancellation(status, &solver->iterations[0].reached));
    solver->has_solution = status == BYW_OK && !request->without_applied;
    free(run.packed);
    free(run.node_errors);
    free_sets(solver, 1);
    solver->state.potentials[OUTER]->options.memory_held = held;
    if (status != BYW_OK) {
        /* The ranks may have got to different points. */
        solver->check = check;
        solver->gap = gap;
        solver->knows_magnification = knew_magnification;
        return status;
    }
    const gmres_outcome reached = run.reached;
    solver->check = run.check;
    solver->latest = reached;
    free(solver->guess);
    solver->guess = NULL;
    if (reached.residual > residual_goal(&solver->state.options)) {
        return BYWI_FAIL(BYW_ERROR_NOT_CONVERGED,
                         "the solver did not converge: after %d iterations the residual is %.2g, above the tolerance "
                         "%g. The outputs hold the best iterate; give it as a guess to go on, or raise max_iterations "
                         "or restart",
                         reached.iterations, reached.residual, solver->state.options.tolerance);
    }
    return BYW_OK;
}

byw_status bywi_solver_copy_details(const byw_solver *solver, solution_details **details) {
    return bywi_details_create(&solver->state.sheets, solver->results, solver->flux_jump,
                               solver->state.inner.single_layer, details);
}
