/* The rounds of a solve to an accuracy, and the reasons for which they stop. */
#include "solver/refinement/adaptive.h"

#include "base/memory.h"
#include "base/vector3.h"
#include "solver/equations/freedom.h"
#include "solver/refinement/data.h"
#include "solver/refinement/requests.h"
#include "solver/refinement/wavelength.h"
#include "solver/resonance.h"
#include "solver/solver.h"

#include <stdio.h>
#include <string.h>

enum { MAX_SOLVES = 16, MAX_DATA_ROUNDS = 8, MAX_STALLS = 3, LONG_RESTART = 100, FEW_ITERATIONS = 60 };

/* Refining for the data needs no solve, but judges the error crudely. So it stops this far short of the accuracy. */
#define DATA_SLACK 2.0
/* A solution varies faster than the smooth densities that a quadrature's accuracy is for. */
#define GEOMETRY_MARGIN 4.0
/* An estimate above this says only that the solution is not resolved. */
#define UNRESOLVED 0.3
/* An error that stays above this share of the best so far has stalled. */
#define STALL 0.8
/* Per member of a group. A corner asks for any number of nodes, and only a solve tells how many of them matter. */
#define MOST_FIRST_NODES 120000.0
/* Along an edge the nodes double with each level, and the error falls by about 2^(2/3). */
#define EDGE_COST_EXPONENT 1.5

typedef struct {
    byw_quadrature *quadrature; /* retained */
    double *layers;             /* the single layer's density, then the double layer's */
    double *found;
    solution_details *details; /* NULL for several sets, like the layers */
    double error;
    node_mark worst;
} attempt;

typedef struct {
    const adaptive_request *request;
    byw_options options;
    double working_accuracy; /* of the sums and the blends */
    data_source data;
    attempt next, latest; /* `next` is being worked on */
    attempt best;         /* if that is not the latest */
    double *values;       /* data at the nodes */
    double *errors;       /* per node */
    byw_solver *solver;
    int solves, stalls;
    double magnification;            /* of the solve before */
    int most_iterations;             /* the caller's */
    int sharp_solves;                /* in a row, whose worst place was sharper than its nodes could follow */
    char obstacle[MESSAGE_CAPACITY]; /* why refining cannot go on, and the remedy; "" if it can */
} adaptive_run;

static void clear_attempt(attempt *tried) {
    bywi_details_destroy(tried->details);
    bywi_quadrature_release(tried->quadrature);
    free(tried->layers);
    free(tried->found);
    *tried = (attempt){.error = INFINITY};
}

static byw_status make_room(adaptive_run *run) {
    const int64_t count = run->next.quadrature->count;
    const byw_problem *problem = run->request->problem;
    BYWI_TRY(BYWI_RESIZE(run->errors, 0, count));
    return has_data(&run->data) ? BYWI_RESIZE(run->values, 0, problem->field_count * problem->width * count) : BYW_OK;
}

/* Sets the obstacle if the data jump near this node of the quadrature whose driving data were last taken. */
static byw_status look_for_jump(adaptive_run *run, const byw_quadrature *quadrature, const node_mark *place) {
    bool jumps = false;
    double point[3];
    BYWI_TRY(run->data.function
                 ? bywi_find_jump(&run->data, quadrature, run->values, place, run->request->accuracy, &jumps, point)
                 : BYW_OK);
    if (jumps) {
        (void)snprintf(run->obstacle, sizeof run->obstacle,
                       "the %s %s not continuous at (%.6g, %.6g, %.6g), so no spacing would do; smooth the jump over a "
                       "short distance",
                       name_of_data(&run->data), is_for_rigid_bodies(run->request->problem->code) ? "is" : "are",
                       point[0], point[1], point[2]);
    }
    return BYW_OK;
}

static byw_status resolve_data(adaptive_run *run) {
    const double goal = DATA_SLACK * run->request->accuracy;
    for (int round = 0;; round++) {
        BYWI_TRY(make_room(run));
        byw_quadrature *quadrature = run->next.quadrature;
        if (!has_data(&run->data) || round == MAX_DATA_ROUNDS || (round > 0 && quadrature->cut_short.limit)) {
            return BYW_OK;
        }
        BYWI_TRY(bywi_take_driving_data(&run->data, quadrature, run->values));
        BYWI_TRY(bywi_data_errors(&run->data, quadrature, run->values, &run->options, run->errors));
        double largest = 0;
        node_mark worst;
        BYWI_TRY(bywi_find_worst(quadrature, run->errors, &largest, &worst));
        if (largest <= goal) {
            return BYW_OK;
        }
        BYWI_TRY(look_for_jump(run, quadrature, &worst));
        if (run->obstacle[0]) {
            return BYW_OK;
        }
        BYWI_TRY(bywi_refine_for_errors(quadrature, ERRORS_OF_FIELD, run->errors, run->request->accuracy / 2,
                                        run->request->accuracy, &run->options, &run->next.quadrature));
        bywi_quadrature_release(quadrature);
    }
}

static byw_status start_from_latest(const adaptive_run *run) {
    const attempt *latest = &run->latest;
    const byw_quadrature *quadrature = run->next.quadrature;
    const equation_state *state = &run->solver->state;
    const int width = state->sheets.width;
    double *layers[2] = {
        has_condition(&state->sheets, BYW_INTERFACE) || state->sheets.medium_count > 1 ? run->next.layers : NULL,
        state->needs_value ? run->next.layers + state->space.length : NULL};
    for (int layer = 0; layer < 2; layer++) {
        const node_field density = {.quadrature = latest->quadrature,
                                    .width = width,
                                    .values = latest->layers + layer * width * latest->quadrature->count};
        int64_t first_far = -1;
        if (layers[layer]) {
            BYWI_TRY(bywi_interpolate(&density, &run->options, quadrature->count, quadrature->points, layers[layer],
                                      &first_far));
        }
    }
    return bywi_solver_set_guess(run->solver, layers[0], layers[1]);
}

static int64_t found_length(const adaptive_request *request) {
    return request->of_bodies.found ? mode_count(request->problem->width) * request->body_count * request->sets : 0;
}

static byw_status solve_next(adaptive_run *run) {
    const adaptive_request *request = run->request;
    attempt *next = &run->next;
    const int64_t length = request->problem->width * next->quadrature->count;
    if (request->problem->code && request->of_bodies.given && request->body_count != next->quadrature->body_count) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "count is %lld, but the surface's number of bodies is %d; pass 6 values for each",
                         (long long)request->body_count, (int)next->quadrature->body_count);
    }
    solve_request sets = request->of_bodies;
    BYWI_TRY(run->data.function ? bywi_take_data(&run->data, next->quadrature, run->values) : BYW_OK);
    BYWI_TRY(sets.found ? BYWI_ALLOCATE(next->found, found_length(request)) : BYW_OK);
    BYWI_TRY(bywi_solver_create(next->quadrature, request->problem, &run->options, &run->solver));
    sets.data = run->data.function ? run->values : NULL;
    sets.found = next->found;
    if (request->sets == 1) {
        BYWI_TRY(BYWI_ALLOCATE(next->layers, 2 * length));
        BYWI_TRY(run->latest.quadrature ? start_from_latest(run) : BYW_OK);
        sets.single_layer = next->layers;
        sets.double_layer = next->layers + length;
    }
    /* The estimate covers an iteration that stops short. */
    const byw_status status = bywi_solver_solve(run->solver, request->sets, &sets);
    BYWI_TRY(status == BYW_ERROR_NOT_CONVERGED ? BYW_OK : status);
    next->error = run->solver->check.error;
    next->worst = run->solver->check.worst;
    return next->layers ? bywi_solver_copy_details(run->solver, &next->details) : BYW_OK;
}

/* The error of an edge peaks within a smoothing length of it. */
static bool is_sharp_around(const byw_quadrature *quadrature, const node_mark *place) {
    const double radius = 4 * place->spacing;
    bool is_sharp = false;
    for (int64_t other = 0; !is_sharp && other < quadrature->count; other++) {
        is_sharp = is_sharp_at(quadrature, other) &&
                   squared_distance3(quadrature->points + 3 * other, place->point) < radius * radius;
    }
    return bywi_any_rank(quadrature->ranks, is_sharp);
}

/* Makes the attempt just solved the latest, and keeps the one before if that was the best. */
static void advance(adaptive_run *run) {
    const double least = smaller(run->best.error, run->latest.error);
    run->solves++;
    run->stalls = run->next.error > STALL * least && least < 0.1 ? run->stalls + 1 : 0;
    run->sharp_solves = is_sharp_around(run->next.quadrature, &run->next.worst) ? run->sharp_solves + 1 : 0;
    if (run->latest.error < smaller(run->best.error, STALL * run->next.error)) {
        clear_attempt(&run->best);
        run->best = run->latest;
    } else {
        clear_attempt(&run->latest);
    }
    run->latest = run->next;
    run->next = (attempt){.error = INFINITY};
}

static void describe_limit(adaptive_run *run, const shortfall *cut) {
    (void)snprintf(run->obstacle, sizeof run->obstacle,
                   "refining has reached the option %s near (%.6g, %.6g, %.6g); %sraise that option, or ask for less "
                   "accuracy",
                   cut->limit, cut->point[0], cut->point[1], cut->point[2],
                   run->sharp_solves > 0 ? "round off a corner or an edge there, " : "");
}

/* A place that stays as sharp in spacings while the spacing falls is a corner or an edge. */
static bool edge_is_too_costly(const adaptive_run *run) {
    const double growth = pow(run->latest.error / run->request->accuracy, EDGE_COST_EXPONENT);
    return run->sharp_solves > 1 && (double)run->latest.quadrature->total_count * growth > run->options.max_nodes;
}

/* Near a resonance the magnification settles as the nodes get finer. At one it grows as their error falls. */
static bool is_resonant(adaptive_run *run) {
    const solution_check *check = &run->solver->check;
    const bool grows = run->solves > 1 && check->magnification > 3 * run->magnification;
    run->magnification = check->magnification;
    return grows && check->magnification > RESONANT_MAGNIFICATION && check->error > UNRESOLVED / 10;
}

/* After a solve that missed the accuracy: sets the obstacle if another round would not help. */
static byw_status look_for_obstacle(adaptive_run *run) {
    const byw_solver *solver = run->solver;
    const byw_quadrature *quadrature = run->latest.quadrature;
    const char *reason = NULL;
    if (solver->check.of_samples > run->request->accuracy && solver->check.of_samples > solver->check.error / 3) {
        reason = "the surface's samples are too noisy, stepped or coarse for it; smooth them, sample on a finer grid, "
                 "or ask for less accuracy";
    } else if (is_resonant(run)) {
        reason = "a closed region is at a resonance, where its problem has no solution or many; change the wavenumber, "
                 "give the medium a screening, or let a wall absorb";
    } else if (solver->latest.residual > run->request->accuracy && run->stalls > 0) {
        reason = "the iteration does not converge; raise the options max_iterations and restart";
    } else if (quadrature->cut_short.limit && run->stalls > 0) {
        describe_limit(run, &quadrature->cut_short);
    } else if (edge_is_too_costly(run)) {
        reason = "the surface has a corner or an edge, which would take more nodes than the option max_nodes allows; "
                 "round it off, raise that option, or ask for less accuracy";
    } else if (run->stalls == MAX_STALLS && run->sharp_solves > 0) {
        reason = "the error no longer falls at a corner or an edge; round it off, or ask for less accuracy";
    } else if (run->stalls == MAX_STALLS || run->solves == MAX_SOLVES) {
        reason = "the error no longer falls as the spacing does; check that the level set and the data are smooth and "
                 "free of noise there, or ask for less accuracy";
    }
    if (reason) {
        (void)snprintf(run->obstacle, sizeof run->obstacle, "%s", reason);
    }
    if (run->obstacle[0] || !run->data.function) {
        return BYW_OK;
    }
    BYWI_TRY(bywi_take_driving_data(&run->data, quadrature, run->values));
    return look_for_jump(run, quadrature, &run->latest.worst);
}

static byw_status refine_latest(adaptive_run *run) {
    const byw_quadrature *quadrature = run->latest.quadrature;
    const solution_check *check = &run->solver->check;
    const double accuracy = run->request->accuracy;
    /* Errors are made relative to the densities, so that is what tells how well the nodes resolve them. */
    const double scale = check->cancellation;
    /* While a place is not resolved at all, its error spreads everywhere. Then only the worst places are refined. */
    const double level = smaller(check->error / scale, UNRESOLVED);
    /* A step that has fallen short is followed by a bolder one. */
    const double final_goal = run->solves > 1 ? accuracy / 2 : accuracy;
    const double goal = level > UNRESOLVED / 10 ? larger(accuracy, level / 30) : final_goal;
    /* The equation magnifies what is made at the nodes, by a factor that finer nodes leave as it is. */
    double made = 0;
    node_mark worst;
    BYWI_TRY(bywi_find_worst(quadrature, check->node_errors, &made, &worst));
    for (int64_t node = 0; node < quadrature->count; node++) {
        run->errors[node] = made > 0 ? check->node_errors[node] / made * level : level;
    }
    /* A kernel that errs more between the nodes feels the seams between lattices too, and finer nodes do not help. */
    const double rougher = run->solver->state.potentials[OUTER]->kernel.type->between_nodes;
    run->working_accuracy = larger(smaller(run->working_accuracy, goal / scale / rougher), LEAST_ACCURACY);
    bywi_set_tolerances(run->working_accuracy, &run->options);
    run->options.blend_accuracy = run->working_accuracy;
    /* A residual does not cancel, but gathers in the gap, and the iteration knows only its root mean square. */
    run->options.residual_goal =
        run->options.tolerance * (bywi_option_is_set(&run->options, "tolerance") ? 1 : rougher * sqrt(scale));
    /* The next nodes may not resolve a gap either. The iteration then stalls, and only has to tell where. */
    const int64_t enough = max_int64(FEW_ITERATIONS, 3 * run->solver->latest.iterations / 2);
    run->options.max_iterations =
        check->error / scale > UNRESOLVED ? (int)min_int64(enough, run->most_iterations) : run->most_iterations;
    bywi_solver_destroy(run->solver);
    run->solver = NULL;
    BYWI_TRY(bywi_refine_for_errors(quadrature, ERRORS_OF_SOLUTION, run->errors, goal / scale,
                                    run->working_accuracy / (rougher * rougher), &run->options, &run->next.quadrature));
    const byw_quadrature *finer = run->next.quadrature;
    if (finer->cut_short.limit && (double)finer->total_count < 1.05 * (double)quadrature->total_count) {
        describe_limit(run, &finer->cut_short);
    }
    return BYW_OK;
}

static byw_status run_rounds(adaptive_run *run) {
    const adaptive_request *request = run->request;
    BYWI_TRY(bywi_check_media(request->problem, &run->options));
    byw_options first = run->options;
    first.max_nodes = smaller(first.max_nodes, MOST_FIRST_NODES * (double)member_count_of(request->surface));
    BYWI_TRY(bywi_quadrature_create_adaptive(
        request->surface, larger(request->accuracy / GEOMETRY_MARGIN, LEAST_ACCURACY),
        bywi_method(run->options.method)->choose_partition, &first, &run->next.quadrature));
    BYWI_TRY(bywi_resolve_wavelength(bywi_largest_wavenumber(request->problem, &run->options), request->accuracy,
                                     &run->options, &run->next.quadrature));
    BYWI_TRY(resolve_data(run));
    for (;;) {
        /* After a later failure, all ranks must fall back on the same attempt. */
        BYWI_TRY(bywi_agree(run->options.ranks, solve_next(run)));
        advance(run);
        if (run->obstacle[0] || run->latest.error <= request->accuracy) {
            return BYW_OK;
        }
        BYWI_TRY(look_for_obstacle(run));
        BYWI_TRY(run->obstacle[0] ? BYW_OK : refine_latest(run));
        if (run->obstacle[0]) {
            return BYW_OK;
        }
        BYWI_TRY(make_room(run));
    }
}

static byw_status deliver(adaptive_run *run, const byw_options *given, byw_potential **solution, double *error) {
    const adaptive_request *request = run->request;
    attempt *best = run->best.error < run->latest.error ? &run->best : &run->latest;
    if (best->details) {
        bywi_warn_of_freedom(&best->details->sheets);
    }
    if (solution) {
        byw_options options = *given;
        bywi_set_tolerances(run->working_accuracy, &options);
        const solve_record record = {.solves = run->solves, .error = best->error, .details = best->details};
        BYWI_TRY(bywi_solution_create(record, best->layers,
                                      best->layers + request->problem->width * best->quadrature->count,
                                      request->accuracy, &options, solution));
        best->details = NULL;
    }
    if (best->found) {
        memcpy(request->of_bodies.found, best->found, (size_t)found_length(request) * sizeof *best->found);
    }
    if (error) {
        *error = best->error;
    }
    if (!run->obstacle[0]) {
        return BYW_OK;
    }
    const double *point = best->worst.point;
    return BYWI_FAIL(BYW_ERROR_UNRESOLVED,
                     "the accuracy %g is out of reach: %s. The solution is the best found. Its estimated relative "
                     "error is %.2g, most of "
                     "which arises on body %d (from 0) near (%.6g, %.6g, %.6g)",
                     request->accuracy, run->obstacle, best->error, (int)best->worst.body, point[0], point[1],
                     point[2]);
}

/* A step's own remedy is a larger spacing, which this caller does not choose. With a solution in hand the limit is only
 * an obstacle. */
static byw_status meet_limit(adaptive_run *run, byw_status status) {
    const char *cause = bywi_last_error();
    const char *remedy = strrchr(cause, ';');
    const bool of_spacing = remedy && strstr(remedy, "spacing");
    (void)snprintf(run->obstacle, sizeof run->obstacle, "%.*s%s",
                   (int)min_int64(of_spacing ? remedy - cause : 600, 600), cause,
                   of_spacing ? "; allow more memory, or ask for less accuracy" : "");
    return run->latest.quadrature ? BYW_OK : BYWI_FAIL(status, "%s", run->obstacle);
}

byw_status bywi_solve_to_accuracy(const adaptive_request *request, const byw_options *options, byw_potential **solution,
                                  double *error) {
    BYWI_TRY(bywi_agree(options->ranks, BYW_OK));
    adaptive_run run = {.request = request,
                        .options = *options,
                        .data = {.function = request->data, .context = request->context, .problem = request->problem},
                        .most_iterations = options->max_iterations,
                        .next.error = INFINITY,
                        .latest.error = INFINITY,
                        .best.error = INFINITY};
    run.options.check = 1;
    run.working_accuracy = run.options.blend_accuracy = request->accuracy;
    bywi_set_tolerances(request->accuracy, &run.options);
    run.options.restart = bywi_option_is_set(options, "restart") ? options->restart : LONG_RESTART;
    byw_status status = bywi_conclude(options->ranks, run_rounds(&run));
    if (status == BYW_ERROR_LIMIT || status == BYW_ERROR_MEMORY) {
        status = meet_limit(&run, status);
    }
    bywi_solver_destroy(run.solver);
    clear_attempt(&run.next);
    free(run.values);
    free(run.errors);
    status = status == BYW_OK ? deliver(&run, options, solution, error) : status;
    clear_attempt(&run.latest);
    clear_attempt(&run.best);
    return status;
}
