/* On a solid the densities are the exact solution for data that differ by the misfit. Where a flux is given, the
 * unknown is the value. An interface's equation holds no value, so there it is evaluated: as it is, and corrected by
 * the rival scheme. Between two media the unknown is the value too, and each medium's field should vanish beyond. */
#include "solver/sample.h"

#include "solver/equations/equation.h"

/* Over the bodies of one condition: the largest motion as a speed on the surface, or load as a force there. */
static double largest_found(const sheet_set *sheets, const body_result *results, int32_t condition) {
    double largest = 0;
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        const body *item = &sheets->bodies.items[index];
        double found[MAX_MODES] = {0};
        /* About the bodies' own centers, the sizes do not depend on where the caller's lie. */
        double centered[MAX_MODES] = {0};
        bywi_found_for(sheets, results, index, found);
        if (condition == BYW_FLOATING) {
            move_motion(sheets->width, found, results[index].center, item->volume_center, centered);
        } else {
            add_load(sheets->width, 1, found, results[index].center, item->volume_center, centered);
        }
        const double lever = condition == BYW_FLOATING ? lever_of(item) : 1 / lever_of(item);
        for (int k = 0; sheets->items[index].condition == condition && k < MAX_MODES; k++) {
            largest = larger(largest, fabs(centered[k]) * (k < 3 ? 1 : lever));
        }
    }
    return largest;
}

/* Data may leave no net load or motion, so what they would give to a sphere of that size counts too. */
static double relative_change(const equation_state *state, const body_result *results, const double changes[2],
                              double driving) {
    const sheet_set *sheets = &state->sheets;
    double least_load = 0;
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        if (sheets->items[index].condition == BYW_FIXED) {
            const double coefficient = coefficient_on(sheets, index, sheets->items[index].side);
            least_load = larger(least_load, driving * coefficient * sqrt(sheets->bodies.items[index].area));
        }
    }
    const double loads = larger(largest_found(sheets, results, BYW_FIXED), least_load);
    const double motions = larger(largest_found(sheets, results, BYW_FLOATING), driving);
    return larger(changes[0] > 0 ? changes[0] / loads : 0, changes[1] > 0 ? changes[1] / motions : 0);
}

/* Sets the value on all bodies, but only its motion on a solid. */
static byw_status find_values(const equation_state *state, const equation_terms *terms, const body_result *results,
                              double *values) {
    const sheet_set *sheets = &state->sheets;
    const int64_t *starts = sheets->bodies.quadrature->body_starts;
    if (has_condition(sheets, BYW_INTERFACE)) {
        BYWI_TRY(bywi_potential_set_densities(state->potentials[OUTER], terms->single_layer, terms->double_layer));
        BYWI_TRY(bywi_potential_evaluate_as(state->potentials[OUTER], SCHEME_OWN, BYW_VALUE, values));
    }
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        const sheet *own = &sheets->items[index];
        body_terms *work = &state->of_bodies[index];
        work->normal_shift = 0;
        move_motion(sheets->width, results[index].motion, results[index].center, sheets->bodies.items[index].center,
                    work->shift);
        for (int64_t i = sheets->width * starts[index];
             own->condition != BYW_INTERFACE && i < sheets->width * starts[index + 1]; i++) {
            values[i] = is_solid(own->condition) ? 0 : (own->side == INSIDE ? -1 : 1) * terms->unknown[i];
        }
    }
    bywi_add_shifts(state, values);
    return BYW_OK;
}

/* The parts of a value may cancel, as on a grounded conductor in a field, and then their sizes count. */
static double largest_value(const equation_state *state, const equation_terms *terms, const double *values) {
    const sheet_set *sheets = &state->sheets;
    const int64_t *starts = sheets->bodies.quadrature->body_starts;
    const double *data = value_data(state, terms);
    double size = 0;
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        const int32_t condition = sheets->items[index].condition;
        const double *applied = with_applied(terms) ? state->applied_values[sheets->items[index].medium] : NULL;
        const double *inner = with_applied(terms) ? state->applied_values[INNER] : NULL;
        for (int64_t i = sheets->width * starts[index]; i < sheets->width * starts[index + 1]; i++) {
            const double datum = takes_flux(condition) ? 0 : entry_of(data, i);
            if (condition == BYW_INTERFACE) {
                size = larger(size, larger(fabs(values[i]), fabs(values[i] + entry_of(applied, i))) + fabs(datum) / 2);
            } else if (condition == TWO_MEDIA) {
                size =
                    larger(size, larger(larger(fabs(values[i]), fabs(values[i] - entry_of(applied, i))),
                                        larger(fabs(values[i] - datum), fabs(values[i] - datum - entry_of(inner, i)))));
            } else {
                const double total = values[i] + datum;
                size = larger(size, larger(larger(fabs(values[i]), fabs(datum)),
                                           larger(fabs(total), fabs(total - entry_of(applied, i)))));
            }
        }
    }
    return bywi_largest_over(state->space.ranks, size);
}

/* Raises the changes on the interfaces to what a medium leaves beyond them, which is an error and not a sample of one.
 */
static byw_status add_leak(const equation_state *state, int which, double *changes) {
    const double sample_per_error = 0.5;
    const sheet_set *sheets = &state->sheets;
    const double *single_layer = which == OUTER ? state->single_layer : state->inner.single_layer;
    const double *double_layer = which == OUTER ? state->double_layer : state->inner.double_layer;
    BYWI_TRY(bywi_potential_set_densities(state->potentials[which], single_layer, double_layer));
    BYWI_TRY(bywi_potential_evaluate_as(state->potentials[which], SCHEME_OWN, BYW_VALUE, state->flux));
    for (int64_t i = 0; i < state->space.length; i++) {
        const double leak = state->flux[i] + entry_of(state->applied_values[which], i) +
                            (which == OUTER ? -0.5 : 0.5) * double_layer[i];
        if (sheets->items[sheets->bodies.quadrature->bodies[i / sheets->width]].condition == TWO_MEDIA) {
            changes[i] = larger(fabs(changes[i]), sample_per_error * fabs(leak));
        }
    }
    return BYW_OK;
}

static byw_status find_changes(const equation_state *state, const solve_request *request, error_sample *sample) {
    const sheet_set *sheets = &state->sheets;
    const byw_quadrature *quadrature = sheets->bodies.quadrature;
    double *changes = sample->correction;
    if (has_condition(sheets, BYW_INTERFACE)) {
        bywi_vector_scale(state->space, 1, state->unknown, state->flux);
        bywi_vector_add_multiple(state->space, 1, changes, state->flux);
        const equation_terms corrected = bywi_terms_of(state, request, true, state->flux);
        BYWI_TRY(
            bywi_potential_set_densities(state->potentials[OUTER], corrected.single_layer, corrected.double_layer));
        BYWI_TRY(bywi_potential_evaluate_as(state->potentials[OUTER], SCHEME_RIVAL, BYW_VALUE, state->flux));
    }
    for (int64_t node = 0; node < quadrature->count; node++) {
        const sheet *own = &sheets->items[quadrature->bodies[node]];
        for (int64_t i = sheets->width * node; i < sheets->width * (node + 1); i++) {
            if (own->condition == BYW_INTERFACE) {
                changes[i] = state->flux[i] - sample->spare[i];
                sample->misfit[i] *= node_spacing(quadrature, node) / own->length;
            } else if (is_solid(own->condition)) {
                changes[i] = sample->misfit[i];
            } else if (own->condition == TWO_MEDIA) {
                const double of_flux =
                    sample->misfit[state->space.length + i] * node_spacing(quadrature, node) / own->length;
                sample->misfit[i] = larger(fabs(sample->misfit[i]), fabs(of_flux));
            }
        }
    }
    for (int which = 0; sheets->medium_count > 1 && which < MAX_MEDIA; which++) {
        BYWI_TRY(add_leak(state, which, changes));
    }
    sample->changes = changes;
    return BYW_OK;
}

byw_status bywi_sample_error(const equation_state *state, const solve_request *request, body_result *results,
                             error_sample *sample) {
    const sheet_set *sheets = &state->sheets;
    const double *data = field_of(state, request, sheets->problem.value_field);
    sample->changes = sample->misfit;
    if (!sample->correction) {
        sample->size = data ? bywi_vector_largest(state->space, data) : 0;
        return BYW_OK;
    }
    double changes[2] = {0};
    if (!has_waves(&sheets->problem) && (has_condition(sheets, BYW_FIXED) || has_condition(sheets, BYW_FLOATING))) {
        const equation_terms terms = bywi_terms_of(state, request, false, sample->correction);
        bywi_find_results(state, &terms, results);
        changes[0] = largest_found(sheets, results, BYW_FIXED);
        changes[1] = largest_found(sheets, results, BYW_FLOATING);
    }
    const equation_terms terms = bywi_terms_of(state, request, true, state->unknown);
    bywi_find_results(state, &terms, results);
    BYWI_TRY(find_values(state, &terms, results, sample->spare));
    sample->size = largest_value(state, &terms, sample->spare);
    const bool is_driven = request->data || (with_applied(&terms) && has_applied(sheets)) ||
                           (sheets->conditions & (sheets->conditions - 1)) != 0;
    sample->of_found = relative_change(state, results, changes, is_driven ? sample->size : 0);
    return find_changes(state, request, sample);
}
