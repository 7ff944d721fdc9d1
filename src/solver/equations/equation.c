/* Hands each body's nodes to its condition, and does the steps that join the bodies. */
#include "solver/equations/equation.h"

#include "solver/equations/far_side.h"
#include "solver/equations/freedom.h"
#include "solver/equations/interface.h"
#include "solver/equations/loads.h"
#include "solver/equations/solvable.h"

#include <string.h>

static const condition_type *type_on(const equation_state *state, int32_t index) {
    static const condition_type *const types[] = {
        [BYW_FIXED] = &bywi_fixed_condition,         [BYW_FLOATING] = &bywi_floating_condition,
        [BYW_GIVEN_FLUX] = &bywi_flux_condition,     [BYW_ROBIN] = &bywi_flux_condition,
        [BYW_INTERFACE] = &bywi_interface_condition, [TWO_MEDIA] = &bywi_two_media_condition};
    return types[state->sheets.items[index].condition];
}

byw_status bywi_equation_prepare(const equation_state *state, const solve_request *request) {
    BYWI_TRY(bywi_take_given(state, request));
    return bywi_check_solvable(state, request);
}

typedef struct {
    const equation_state *state;
    const equation_terms *terms;
    double *field;
} terms_job;

/* Makes the body's own medium the first. */
static equation_terms terms_for(const terms_job *job, int32_t index) {
    equation_terms own = *job->terms;
    if (job->state->sheets.items[index].medium == INNER) {
        own.single_layer = job->terms->inner.single_layer;
        own.double_layer = job->terms->inner.double_layer;
        own.value = job->terms->inner.value;
        own.flux = job->terms->inner.flux;
        own.inner = medium_of(job->terms, OUTER);
    }
    return own;
}

/* Beside an interface between two media, such a body has no densities in the other, and its second unknown is zero. */
static bool has_one_medium_of_two(const sheet_set *sheets, int32_t index) {
    return sheets->medium_count > 1 && sheets->items[index].condition != TWO_MEDIA;
}

static void layers_of_piece(const void *context, int32_t index, int64_t first, int64_t last) {
    const terms_job *job = context;
    const int width = job->state->sheets.width;
    const equation_terms terms = terms_for(job, index);
    type_on(job->state, index)->set_layers(job->state, &terms, index, width * first, width * last);
    for (int64_t i = width * first; has_one_medium_of_two(&job->state->sheets, index) && i < width * last; i++) {
        terms.inner.single_layer[i] = terms.inner.double_layer[i] = 0;
    }
}

static void rows_of_piece(const void *context, int32_t index, int64_t first, int64_t last) {
    const terms_job *job = context;
    const int width = job->state->sheets.width;
    const int64_t length = job->state->space.length;
    const equation_terms terms = terms_for(job, index);
    type_on(job->state, index)->set_rows(job->state, &terms, index, width * first, width * last);
    for (int64_t i = width * first; has_one_medium_of_two(&job->state->sheets, index) && i < width * last; i++) {
        terms.rows[length + i] = terms.unknown[length + i] / 2;
    }
}

static void shift_piece(const void *context, int32_t index, int64_t first, int64_t last) {
    const terms_job *job = context;
    const body_set *bodies = &job->state->sheets.bodies;
    const body_terms *own = &job->state->of_bodies[index];
    const int width = job->state->sheets.width;
    for (int64_t node = first; node < last; node++) {
        double here[MAX_MODES] = {0};
        move_motion(width, own->shift, bodies->items[index].center, bodies->quadrature->points + 3 * node, here);
        for (int k = 0; k < width; k++) {
            job->field[width * node + k] += here[k] + own->normal_shift * bodies->quadrature->normals[3 * node + k];
        }
    }
}

void bywi_add_shifts(const equation_state *state, double *field) {
    bywi_for_pieces(&state->sheets.bodies, shift_piece, &(terms_job){.state = state, .field = field});
}

static void clear_shifts(const equation_state *state) {
    for (body_terms *own = state->of_bodies; own < state->of_bodies + state->sheets.bodies.count; own++) {
        memset(own->shift, 0, sizeof own->shift);
        own->normal_shift = 0;
    }
}

void bywi_set_layers(const equation_state *state, const equation_terms *terms) {
    const sheet_set *sheets = &state->sheets;
    bywi_for_pieces(&sheets->bodies, layers_of_piece, &(terms_job){.state = state, .terms = terms});
    const bool has_loads = has_condition(sheets, BYW_FLOATING) && (terms->with_data || sheets->has_nested_loads);
    if (!has_loads && !sheets->has_drops) {
        return;
    }
    if (has_loads) {
        bywi_balance_loads(state, terms);
    }
    if (sheets->has_drops) {
        bywi_integrate_unknown(state, &(equation_terms){.unknown = terms->unknown});
    }
    clear_shifts(state);
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        body_terms *own = &state->of_bodies[index];
        own->normal_shift = -bywi_part_for_pressure(sheets, index);
        if (has_loads && sheets->items[index].condition == BYW_FLOATING) {
            motion_with_load(sheets->width, &sheets->bodies.items[index], 1, own->own_load, own->shift);
        }
    }
    bywi_add_shifts(state, terms->single_layer);
}

equation_terms bywi_terms_of(const equation_state *state, const solve_request *request, bool with_data,
                             const double *unknown) {
    const equation_terms terms = {.request = request,
                                  .with_data = with_data,
                                  .unknown = unknown,
                                  .single_layer = state->single_layer,
                                  .double_layer = state->double_layer,
                                  .flux = state->flux,
                                  .inner = state->inner};
    bywi_set_layers(state, &terms);
    return terms;
}

static void unknown_and_chosen(const body_set *bodies, const void *context, int64_t node, double *values) {
    const terms_job *job = context;
    const int width = job->state->sheets.width;
    const double *unknown = job->terms->unknown + width * node;
    const condition_type *type = type_on(job->state, bodies->quadrature->bodies[node]);
    memset(values, 0, MAX_INTEGRALS * sizeof *values);
    load_at(bodies, width, node, unknown, values);
    if (type->integrand && job->terms->rows) {
        type->integrand(job->state, job->terms, node, values + mode_count(width));
    }
    values[2 * MAX_MODES] = width == 3 ? dot3(unknown, bodies->quadrature->normals + 3 * node) : 0;
}

void bywi_integrate_unknown(const equation_state *state, const equation_terms *terms) {
    bywi_integrate_bodies(&state->sheets.bodies, state->sheets.width == 3 ? MAX_INTEGRALS : 2, unknown_and_chosen,
                          &(terms_job){.state = state, .terms = terms});
}

byw_status bywi_evaluate_terms(const equation_state *state, int sets, const equation_terms *first) {
    const int32_t quantities[2] = {BYW_VALUE, flux_quantity(state->sheets.width)};
    for (int which = 0; which < state->sheets.medium_count; which++) {
        byw_potential *potential = state->potentials[which];
        const medium_terms own = medium_of(first, which);
        double *const results[2] = {state->needs_value ? own.value : NULL, state->needs_flux ? own.flux : NULL};
        if (sets == 1) {
            BYWI_TRY(bywi_potential_set_densities(potential, own.single_layer, own.double_layer));
        }
        for (int k = 0; k < 2; k++) {
            if (results[k]) {
                BYWI_TRY(sets == 1 ? bywi_potential_evaluate_as(potential, state->scheme, quantities[k], results[k])
                                   : bywi_potential_evaluate_many(potential, quantities[k], sets, own.single_layer,
                                                                  own.double_layer, results[k]));
            }
        }
    }
    return BYW_OK;
}

/* Adds what the rows lack that is not local to a node. */
static void join_bodies(const equation_state *state, const equation_terms *terms) {
    const sheet_set *sheets = &state->sheets;
    const bool has_freedom = bywi_has_freedom(sheets);
    const bool has_interface = has_condition(sheets, BYW_INTERFACE);
    if (!(terms->with_data || has_freedom || has_interface || (state->needs_flux && sheets->width == 3) ||
          has_condition(sheets, BYW_FLOATING))) {
        return;
    }
    if (has_interface) {
        bywi_balance_loads(state, terms);
    }
    bywi_integrate_unknown(state, terms);
    clear_shifts(state);
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        if (type_on(state, index)->find_shifts) {
            type_on(state, index)->find_shifts(state, terms, index);
        }
    }
    if (has_freedom) {
        bywi_fix_freedom(state);
    }
    bywi_add_shifts(state, terms->rows);
}

byw_status bywi_set_rows(const equation_state *state, const equation_terms *terms) {
    for (int which = 0; with_applied(terms) && which < state->sheets.medium_count; which++) {
        if (state->applied_values[which] && state->needs_value) {
            bywi_vector_add_multiple(state->space, 1, state->applied_values[which], medium_of(terms, which).value);
        }
        if (state->applied_fluxes[which]) {
            bywi_vector_add_multiple(state->space, 1, state->applied_fluxes[which], medium_of(terms, which).flux);
        }
    }
    bywi_for_pieces(&state->sheets.bodies, rows_of_piece, &(terms_job){.state = state, .terms = terms});
    join_bodies(state, terms);
    return state->potentials[SMOOTHER] ? bywi_damp_far_sides(state, terms) : BYW_OK;
}

byw_status bywi_find_rows(const equation_state *state, const solve_request *request, bool with_data,
                          const double *unknown, double *rows) {
    equation_terms terms = bywi_terms_of(state, request, with_data, unknown);
    terms.value = terms.rows = rows;
    BYWI_TRY(bywi_evaluate_terms(state, 1, &terms));
    return bywi_set_rows(state, &terms);
}

void bywi_unknown_of(const equation_state *state, const double *single_layer, const double *double_layer,
                     double *unknown) {
    const sheet_set *sheets = &state->sheets;
    const int64_t *starts = sheets->bodies.quadrature->body_starts;
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        const sheet *own = &sheets->items[index];
        const double factor = own->side == 0 ? 1 / single_layer_per_unknown(sheets, index) : 0;
        for (int64_t i = sheets->width * starts[index]; i < sheets->width * starts[index + 1]; i++) {
            const double of_single = factor * entry_of(single_layer, i);
            unknown[i] = own->condition == BYW_INTERFACE ? of_single : entry_of(double_layer, i);
            if (sheets->medium_count > 1) {
                unknown[state->space.length + i] = of_single;
            }
        }
    }
}
