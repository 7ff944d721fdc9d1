/* The Arnoldi process with Givens rotations. Its small matrices are complex also where the vectors are real. */
#include "solver/krylov/gmres.h"

#include "base/memory.h"
#include "base/vector3.h"

#include <float.h>

/* A step changes the solution by about the residual before it, so the operator's error there may be this share of the
 * tolerance over that residual. */
#define RELAXATION 0.3

int bywi_gmres_vector_count(const byw_options *options) {
    return (int)min_int64(options->restart, options->max_iterations) + 1;
}

byw_status bywi_gmres_allocate(vector_space space, const byw_options *options, gmres *state) {
    const int vectors = bywi_gmres_vector_count(options);
    *state = (gmres){.options = options, .space = space, .capacity = vectors - 1};
    BYWI_TRY(BYWI_ALLOCATE(state->basis, vectors * space.length));
    BYWI_TRY(BYWI_ALLOCATE(state->triangle, vectors * state->capacity));
    BYWI_TRY(BYWI_ALLOCATE(state->rotations, 2 * state->capacity));
    BYWI_TRY(BYWI_ALLOCATE(state->projected, vectors));
    BYWI_TRY(BYWI_ALLOCATE(state->factors, vectors));
    return BYWI_ALLOCATE(state->scratch, vectors * block_count(space));
}

void bywi_gmres_free(gmres *state) {
    free(state->basis);
    free(state->triangle);
    free(state->rotations);
    free(state->projected);
    free(state->factors);
    free(state->scratch);
}

void bywi_gmres_reset(gmres *state) {
    state->reached = (gmres_outcome){.residual = 1};
    state->fraction = 0;
    state->steps = 0;
    state->from_zero = true;
    state->phase = WANTS_NOTHING;
}

byw_status bywi_gmres_report(const gmres *state) {
    return bywi_report_progress(state->options, "solve", state->fraction, state->reached.residual);
}

/* The residual falls about geometrically, so its logarithm measures the work done. */
static byw_status note_residual(gmres *state, double residual) {
    const byw_options *options = state->options;
    const double by_residual = log(larger(residual, residual_goal(options))) / log(residual_goal(options));
    const double by_count = (double)state->reached.iterations / options->max_iterations;
    state->reached.residual = residual;
    state->fraction = larger(state->fraction, larger(by_residual, by_count));
    return bywi_gmres_report(state);
}

static bool is_finished(const gmres *state) {
    return state->reached.residual <= residual_goal(state->options) ||
           state->reached.iterations >= state->options->max_iterations;
}

static double norm_of(const gmres *state, const double *vector) {
    double complex square = 0;
    bywi_vector_dots(state->space, 1, vector, vector, state->scratch, &square);
    return sqrt(creal(square));
}

static double complex *column_of(const gmres *state, int step) {
    return state->triangle + (state->capacity + 1) * step;
}

/* Makes basis vector step + 1 orthonormal to the others. Classical Gram-Schmidt needs few barriers, and done twice it
 * is as accurate as any. The second pass removes so little that Pythagoras gives the norm, unless only rounding was
 * left. */
static void orthonormalize(const gmres *state, int step) {
    double *vector = state->basis + (step + 1) * state->space.length;
    double complex *column = column_of(state, step);
    double removed = 0;
    for (int pass = 0; pass < 2; pass++) {
        bywi_vector_dots(state->space, step + 1 + pass, state->basis, vector, state->scratch, state->factors);
        for (int j = 0; j <= step; j++) {
            column[j] = (pass == 0 ? 0 : column[j]) + state->factors[j];
            removed += pass == 0 ? 0 : creal(state->factors[j] * conj(state->factors[j]));
            state->factors[j] = -state->factors[j];
        }
        bywi_vector_add(state->space, step + 1, state->factors, state->basis, vector);
    }
    const double square = creal(state->factors[step + 1]);
    const double norm = removed < square / 2 ? sqrt(square - removed) : norm_of(state, vector);
    column[step + 1] = norm;
    if (norm > 0) {
        bywi_vector_scale(state->space, 1 / norm, vector, vector);
    }
}

static void rotate(const double complex rotation[2], double complex pair[2]) {
    const double complex first = conj(rotation[0]) * pair[0] + conj(rotation[1]) * pair[1];
    pair[1] = rotation[0] * pair[1] - rotation[1] * pair[0];
    pair[0] = first;
}

/* Brings a new column to triangular form. False if the operator is singular on the basis. */
static bool triangulate(const gmres *state, int step) {
    double complex *column = column_of(state, step);
    for (int j = 0; j < step; j++) {
        rotate(state->rotations + 2 * j, column + j);
    }
    const double diagonal = hypot(cabs(column[step]), cabs(column[step + 1]));
    if (diagonal == 0) {
        return false;
    }
    double complex *rotation = state->rotations + 2 * step;
    rotation[0] = column[step] / diagonal;
    rotation[1] = column[step + 1] / diagonal;
    column[step] = diagonal;
    state->projected[step + 1] = 0;
    rotate(rotation, state->projected + step);
    return true;
}

static void add_correction(const gmres *state, int steps, double *solution) {
    for (int row = steps - 1; row >= 0; row--) {
        double complex sum = state->projected[row];
        for (int j = row + 1; j < steps; j++) {
            sum -= column_of(state, j)[row] * state->factors[j];
        }
        state->factors[row] = sum / creal(column_of(state, row)[row]);
    }
    bywi_vector_add(state->space, steps, state->factors, state->basis, solution);
}

static void ask(gmres *state, gmres_phase phase, const double *vector, double *result) {
    state->phase = phase;
    state->vector = vector;
    state->result = result;
    state->allowed_error =
        state->options->tolerance * (phase == WANTS_STEP ? larger(1, RELAXATION / state->reached.residual) : 1);
}

static void ask_for_step(gmres *state) {
    double *vector = state->basis + state->steps * state->space.length;
    ask(state, WANTS_STEP, vector, vector + state->space.length);
}

static void end_solve(gmres *state) {
    state->phase = WANTS_NOTHING;
    if (state->unit != 1) {
        bywi_vector_scale(state->space, state->unit, state->solution, state->solution);
    }
}

/* The basis's first vector holds the residual, of norm projected[0]. */
static void start_cycle(gmres *state) {
    bywi_vector_scale(state->space, 1 / creal(state->projected[0]), state->basis, state->basis);
    state->steps = 0;
    ask_for_step(state);
}

static byw_status go_on_from_residual(gmres *state) {
    state->steps = 0;
    BYWI_TRY(note_residual(state, creal(state->projected[0]) / state->right_norm));
    (is_finished(state) ? end_solve : start_cycle)(state);
    return BYW_OK;
}

static byw_status start_from_zero(gmres *state) {
    state->from_zero = true;
    bywi_vector_scale(state->space, 0, NULL, state->solution);
    bywi_vector_scale(state->space, 1, state->right_side, state->basis);
    state->projected[0] = state->right_norm;
    return go_on_from_residual(state);
}

static byw_status take_step(gmres *state) {
    state->reached.iterations++;
    orthonormalize(state, state->steps);
    const bool regular = triangulate(state, state->steps);
    if (regular) {
        state->steps++;
        BYWI_TRY(note_residual(state, cabs(state->projected[state->steps]) / state->right_norm));
    }
    if (regular && state->steps < state->capacity && !is_finished(state)) {
        ask_for_step(state);
        return BYW_OK;
    }
    add_correction(state, state->steps, state->solution);
    /* The operator's errors are within the tolerance, so the recurrence's residual needs no last check. */
    if (is_finished(state) || !state->right_side) {
        end_solve(state);
    } else {
        ask(state, WANTS_RESIDUAL, state->solution, state->basis);
    }
    return BYW_OK;
}

byw_status bywi_gmres_advance(gmres *state) {
    if (state->phase == WANTS_STEP) {
        return take_step(state);
    }
    state->from_zero = false;
    bywi_vector_scale(state->space, -1, state->basis, state->basis);
    bywi_vector_add_multiple(state->space, 1, state->right_side, state->basis);
    state->projected[0] = norm_of(state, state->basis);
    const bool worse_than_zero = state->phase == WANTS_GUESS && !(creal(state->projected[0]) < state->right_norm);
    return worse_than_zero ? start_from_zero(state) : go_on_from_residual(state);
}

byw_status bywi_gmres_begin(gmres *state, double *right_side, const double *guess, double *solution) {
    bywi_gmres_reset(state);
    const double largest = bywi_vector_largest(state->space, right_side);
    if (largest == 0) {
        bywi_vector_scale(state->space, 0, NULL, solution);
        return note_residual(state, 0);
    }
    /* Scaled, so that no square overflows or underflows whatever the data's unit. */
    state->unit = larger(largest, DBL_MIN);
    bywi_vector_scale(state->space, 1 / state->unit, right_side, right_side);
    state->right_side = right_side;
    state->right_norm = norm_of(state, right_side);
    state->solution = solution;
    if (guess && 1 / state->unit * bywi_vector_largest(state->space, guess) < 1 / DBL_EPSILON) {
        bywi_vector_scale(state->space, 1 / state->unit, guess, solution);
        ask(state, WANTS_GUESS, solution, state->basis);
        return BYW_OK;
    }
    return start_from_zero(state);
}

/* Adds the basis times the part of the projected residual that no step removes, turned back through the rotations. */
static void add_remainder(const gmres *state, double *residual) {
    double complex *factors = state->factors;
    factors[state->steps] = state->projected[state->steps];
    for (int j = state->steps - 1; j >= 0; j--) {
        factors[j] = -conj(state->rotations[2 * j + 1]) * factors[j + 1];
        factors[j + 1] *= conj(state->rotations[2 * j]);
    }
    bywi_vector_add(state->space, state->steps + 1, factors, state->basis, residual);
}

void bywi_gmres_project(const gmres *state, double *residual, double *solution) {
    bywi_vector_scale(state->space, 0, NULL, solution);
    if (state->steps == 0) {
        return;
    }
    bywi_vector_dots(state->space, state->steps + 1, state->basis, residual, state->scratch, state->projected);
    for (int j = 0; j <= state->steps; j++) {
        state->factors[j] = -state->projected[j];
    }
    bywi_vector_add(state->space, state->steps + 1, state->factors, state->basis, residual);
    for (int j = 0; j < state->steps; j++) {
        rotate(state->rotations + 2 * j, state->projected + j);
    }
    add_correction(state, state->steps, solution);
    add_remainder(state, residual);
}

bool bywi_gmres_begin_cycle(gmres *state, const double *residual, double *solution) {
    bywi_gmres_reset(state);
    const double largest = bywi_vector_largest(state->space, residual);
    if (largest < DBL_MIN) {
        return false;
    }
    bywi_vector_scale(state->space, 1 / largest, residual, state->basis);
    state->projected[0] = state->right_norm = largest * norm_of(state, state->basis);
    bywi_vector_scale(state->space, 1, residual, state->basis);
    state->right_side = NULL;
    state->solution = solution;
    state->unit = 1;
    start_cycle(state);
    return true;
}

void bywi_gmres_get_remainder(const gmres *state, double *residual) {
    bywi_vector_scale(state->space, 0, NULL, residual);
    add_remainder(state, residual);
}

/* Powers of the triangle's inverse times its adjoint's. */
double bywi_gmres_inverse_norm(const gmres *state) {
    enum { POWERS = 6 };
    double complex *vector = state->factors;
    double growth = 1;
    for (int row = 0; row < state->steps; row++) {
        vector[row] = 1;
    }
    for (int power = 0; power < POWERS && state->steps > 0; power++) {
        for (int row = 0; row < state->steps; row++) {
            vector[row] /= growth;
            for (int j = 0; j < row; j++) {
                vector[row] -= conj(column_of(state, row)[j]) * vector[j];
            }
            vector[row] /= creal(column_of(state, row)[row]);
        }
        growth = 0;
        for (int row = state->steps - 1; row >= 0; row--) {
            for (int j = row + 1; j < state->steps; j++) {
                vector[row] -= column_of(state, j)[row] * vector[j];
            }
            vector[row] /= creal(column_of(state, row)[row]);
            growth = hypot(growth, cabs(vector[row]));
        }
    }
    return sqrt(growth);
}
