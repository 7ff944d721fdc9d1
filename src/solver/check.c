/* The rival scheme errs about as much as the one that was solved with, but differently. So the solution's misfit under
 * it is a sample of what the discretization adds to the right-hand side, and the equation's inverse turns that into a
 * sample of the error. The inverse comes mostly from the basis that the solve has left, at no further evaluation. */
#include "solver/check.h"

#include "base/memory.h"
#include "base/vector3.h"
#include "base/warning.h"
#include "solver/resonance.h"
#include "solver/sample.h"

#include <float.h>

/* bench/survey measures how well the estimate follows the error with these. */
static const struct {
    double of_change;    /* the error over its sample */
    double of_found;     /* likewise for the motions or loads of rigid bodies */
    double of_roughness; /* the error between the nodes, over the roughness of the double layer's density */
    double of_tolerance; /* the error of the fast sums, which both schemes share */
} fitted = {.of_change = 3, .of_found = 3, .of_roughness = 1.5, .of_tolerance = 0.1};

/* The largest ratio of a density's value to the solution where nothing cancels. */
#define USUAL_AMPLITUDE 4.0
/* A drop at rest has no flow for an error to be relative to. This share of what its stresses could drive stands in. */
#define SLOWEST_FLOW 1e-4

/* The roughness spreads over dozens of nodes, so a part of them finds its peak. */
enum { ROUGHNESS_SPARSENESS = 3 };

byw_status bywi_check_allocate(const equation_state *state, solution_check *check) {
    *check = (solution_check){.error = -1, .magnification = 1};
    if (!state->options.check) {
        return BYW_OK;
    }
    BYWI_TRY(BYWI_ALLOCATE(check->misfit, state->unknowns.length));
    BYWI_TRY(BYWI_ALLOCATE(check->spare, state->unknowns.length));
    return BYWI_ALLOCATE(check->node_errors, state->sheets.bodies.quadrature->count);
}

void bywi_check_free(solution_check *check) {
    free(check->misfit);
    free(check->spare);
    free(check->node_errors);
}

static byw_status find_misfit(equation_state *state, const solve_request *request, double *misfit) {
    state->scheme = SCHEME_RIVAL;
    byw_status status = bywi_equation_prepare(state, request);
    status = status == BYW_OK ? bywi_find_rows(state, request, true, state->unknown, misfit) : status;
    state->scheme = SCHEME_OWN;
    BYWI_TRY(status);
    bywi_vector_scale(state->unknowns, -1, misfit, misfit);
    return bywi_equation_prepare(state, request);
}

/* A solve from a guess, or across a restart, may leave too small a basis to know the slow modes. */
static int further_iterations(const gmres *iteration) {
    enum { LEAST_BASIS = 4, SHARE_OF_SOLVE = 6, OWN_COST = 1 };
    const int affordable = iteration->reached.iterations / SHARE_OF_SOLVE - OWN_COST;
    return (int)max_int64(affordable, iteration->from_zero ? 0 : LEAST_BASIS - iteration->steps);
}

/* Sets the state's right-hand side to about the equation's inverse of the misfit. */
static byw_status find_correction(equation_state *state, gmres *iteration, const solve_request *request,
                                  const solution_check *check) {
    double *correction = state->right_side;
    double *rest = check->spare;
    bywi_vector_scale(state->unknowns, 1, check->misfit, rest);
    bywi_gmres_project(iteration, rest, correction);
    byw_options brief = state->options;
    brief.tolerance = brief.residual_goal = 0.1;
    brief.max_iterations = further_iterations(iteration);
    brief.progress = NULL;
    if (brief.max_iterations > 0) {
        /* A copy on the same arrays, so that the solve's own outcome stands. */
        gmres further = *iteration;
        further.options = &brief;
        if (bywi_gmres_begin_cycle(&further, rest, correction)) {
            BYWI_TRY(bywi_iterate(state, 1, &further, request, NULL));
            bywi_gmres_get_remainder(&further, rest);
        }
    }
    /* What is left is mostly rough, and there the eigenvalues are 1/2. */
    bywi_vector_add_multiple(state->unknowns, 2, rest, correction);
    return BYW_OK;
}

/* Adds the roughness to the errors of the nodes, and returns the largest in *found. */
static byw_status add_roughness(const equation_state *state, double size, solution_check *check, double *found) {
    /* Any other single layer is smooth, follows the double layer, or is data that the misfit has judged. */
    const bool with_single = has_condition(&state->sheets, BYW_INTERFACE) || has_condition(&state->sheets, TWO_MEDIA) ||
                             has_condition(&state->sheets, BYW_ROBIN);
    byw_potential *potential = state->potentials[OUTER];
    BYWI_TRY(bywi_potential_set_densities(potential, with_single ? state->single_layer : NULL, state->double_layer));
    *found = 0;
    if (!potential->densities.layers) {
        return BYW_OK;
    }
    _Static_assert(sizeof(roughness) <= sizeof(double), "a density has room for the roughness");
    roughness *rough = (roughness *)check->spare;
    double scale = 0;
    BYWI_TRY(bywi_potential_roughness(potential, ROUGHNESS_SPARSENESS, rough, &scale));
    for (int64_t node = 0; node < potential->quadrature->count; node++) {
        const double error = fitted.of_roughness * rough[node].of_layer[1] * (scale / size);
        double *own = &check->node_errors[node];
        /* The change has seen what a single layer's roughness does, but not where. */
        const double of_single = rough[node].of_layer[0] *
                                 (node_spacing(potential->quadrature, node) / potential->sources.unit) * (scale / size);
        *own = larger(*own, larger(error, fitted.of_roughness * of_single));
        *found = larger(*found, error);
    }
    return bywi_combine(state->space.ranks, COMBINE_LARGEST, 1, found);
}

/* Both schemes share the nodes, so neither sees that a body has too few, or that samples have moved it. The
 * quadrature's own estimate does, though it is too crude to judge a body that is resolved. */
static void add_quadrature_error(const byw_quadrature *quadrature, bool has_data, solution_check *check) {
    const double unresolved = 1e-2;
    check->of_samples = 0;
    for (int32_t body = 0; has_data && body < quadrature->body_count; body++) {
        const body_accuracy *own = &quadrature->body_accuracies[body];
        const double error = own->error > unresolved ? own->error : smaller(own->error, own->sample_error);
        check->of_samples = larger(check->of_samples, smaller(own->error, own->sample_error));
        if (error > check->error) {
            check->error = error;
            check->worst = own->worst;
        }
    }
    check->error = has_data && quadrature->lost.radius > 0 ? larger(check->error, 1) : check->error;
}

/* Sets the errors of the nodes and the doubtful share, and returns the largest error of the value. */
static double read_sample(const equation_state *state, const error_sample *sample, double size, solution_check *check) {
    const byw_quadrature *quadrature = state->sheets.bodies.quadrature;
    const int width = state->potentials[OUTER]->density_width;
    double largest = 0;
    enum { WHOLE, DOUBTFUL, AREAS };
    double areas[AREAS] = {0};
    for (int64_t node = 0; node < quadrature->count; node++) {
        double misfit = 0;
        double change = 0;
        for (int64_t i = width * node; i < width * (node + 1); i++) {
            misfit = larger(misfit, fabs(sample->misfit[i]));
            change = larger(change, fabs(sample->changes[i]));
        }
        check->node_errors[node] = fitted.of_change * misfit / size;
        largest = larger(largest, fitted.of_change * change / size);
        areas[WHOLE] += quadrature->weights[node];
        areas[DOUBTFUL] += fitted.of_change * change / size > state->options.warn_above ? quadrature->weights[node] : 0;
    }
    (void)bywi_combine(quadrature->ranks, COMBINE_SUM, AREAS, areas);
    check->doubtful_share = areas[WHOLE] > 0 ? areas[DOUBTFUL] / areas[WHOLE] : 0;
    return bywi_largest_over(quadrature->ranks, largest);
}

static void absolute_unknown(const body_set *bodies, const void *context, int64_t node, double *values) {
    (void)bodies;
    const equation_state *state = context;
    values[0] = 0;
    for (int k = 0; k < state->sheets.width; k++) {
        values[0] = larger(values[0], fabs(state->unknown[state->sheets.width * node + k]));
    }
}

/* The largest value that an interface's single layer would give if nothing cancelled. */
static double largest_of_interfaces(const equation_state *state) {
    const sheet_set *sheets = &state->sheets;
    double largest = 0;
    if (has_condition(sheets, BYW_INTERFACE)) {
        bywi_integrate_bodies(&sheets->bodies, 1, absolute_unknown, state);
    }
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        const body *item = &sheets->bodies.items[index];
        if (sheets->items[index].condition == BYW_INTERFACE) {
            largest = larger(largest, item->sums[0] / sheets->items[index].length / item->area * body_radius(item));
        }
    }
    return largest;
}

byw_status bywi_check_solution(equation_state *state, gmres *iteration, const solve_request *request,
                               body_result *results, solution_check *check) {
    BYWI_TRY(find_misfit(state, request, check->misfit));
    const double unknown = larger(bywi_vector_largest(state->unknowns, state->unknown), DBL_MIN);
    const double resonance =
        check->magnification > USUAL_MAGNIFICATION ? check->magnification / USUAL_MAGNIFICATION : 0;
    const double of_resonance =
        resonance * (bywi_vector_largest(state->unknowns, check->misfit) / unknown + state->options.tolerance);
    error_sample sample = {.misfit = check->misfit, .spare = check->spare};
    if (needs_correction(&state->sheets.problem, request)) {
        BYWI_TRY(find_correction(state, iteration, request, check));
        sample.correction = state->right_side;
    }
    BYWI_TRY(bywi_sample_error(state, request, results, &sample));
    (void)bywi_terms_of(state, request, true, state->unknown);
    const double of_interfaces = largest_of_interfaces(state);
    sample.size = larger(sample.size, state->sheets.has_drops ? SLOWEST_FLOW * of_interfaces : 0);
    const double parts = larger(of_interfaces, bywi_vector_largest(state->space, state->double_layer));
    /* What is found are integrals of the densities, which do not suffer from the cancellation that a value does. */
    const double amplitude = sample.size > 0 ? parts / sample.size : 0;
    const double excess = larger(1, amplitude / USUAL_AMPLITUDE);
    const double forgiven = request->found_only ? excess : 1;
    const double size = forgiven * larger(sample.size, DBL_MIN) / state->potentials[OUTER]->kernel.type->between_nodes;
    const double of_values = read_sample(state, &sample, size, check);
    /* A body that is open to waves can still ring, as a bubble does, and the sums must then be as much tighter. */
    const byw_quadrature *quadrature = state->sheets.bodies.quadrature;
    const double made =
        bywi_vector_largest(vector_space_of(quadrature->ranks, quadrature->count, SCALAR_REAL, 1), check->node_errors);
    const double ringing = has_waves(&state->sheets.problem) && made > 0 ? of_values / made / USUAL_AMPLITUDE : 0;
    double of_roughness = 0;
    BYWI_TRY(add_roughness(state, size, check, &of_roughness));
    check->cancellation = larger(excess / forgiven, larger(resonance, ringing));
    double at_worst = 0;
    BYWI_TRY(bywi_find_worst(quadrature, check->node_errors, &at_worst, &check->worst));
    const double of_change = larger(of_values, fitted.of_found * sample.of_found);
    const double of_sums =
        sample.size > 0 ? fitted.of_tolerance * state->options.tolerance * larger(amplitude / forgiven, 1) : 0;
    check->error = larger(larger(of_change, of_roughness), larger(of_sums, sample.size > 0 ? of_resonance : 0));
    add_quadrature_error(quadrature, sample.size > 0, check);
    return BYW_OK;
}

/* A large molecule has creases that are sharper than any practical spacing, and a solution is poor in them while its
 * energy is good. So it is judged by most of its area, not by its worst place. */
static bool is_poor_in_creases_only(const byw_quadrature *quadrature, const solution_check *check) {
    const double creased_below = 4; /* the resolution */
    const double most_doubtful = 0.25;
    return surface_of_body(quadrature, check->worst.body)->inner_count > 1 && quadrature->resolution < creased_below &&
           check->doubtful_share <= most_doubtful;
}

void bywi_warn_of_solution(const equation_state *state, const solution_check *check) {
    const byw_quadrature *quadrature = state->sheets.bodies.quadrature;
    const double allowed = state->options.warn_above;
    if (check->magnification > RESONANT_MAGNIFICATION && (check->error > allowed || check->error < 0)) {
        bywi_add_warning("a closed region is at or near a resonance, where its problem has no solution or many: errors "
                         "are magnified at least %.2g times. Change the wavenumber, give the medium a screening, or "
                         "let a wall absorb; if it is only near one, use a smaller spacing",
                         check->magnification);
        return;
    }
    if (!(check->error > allowed) || is_poor_in_creases_only(quadrature, check)) {
        return;
    }
    if (check->of_samples >= check->error) {
        bywi_add_warning("the solution's estimated relative error is %.2g, above the option warn_above, %g, because "
                         "the surface's samples are "
                         "noisy, stepped or too coarse; smooth them, or sample on a finer grid",
                         check->error, allowed);
        return;
    }
    const double *point = check->worst.point;
    /* Until the nodes resolve it, an error falls no faster than at third order. */
    const double spacing = check->worst.spacing * cbrt(allowed / 3 / check->error);
    bywi_add_warning(
        "the solution's estimated relative error is %.2g, above the option warn_above, %g. Most of it arises on "
        "body %d (from 0) near (%.4g, %.4g, %.4g), where the spacing %g does not resolve the shape, the data or a gap; "
        "use a spacing of about %.2g",
        check->error, allowed, (int)check->worst.body, point[0], point[1], point[2], check->worst.spacing, spacing);
}
