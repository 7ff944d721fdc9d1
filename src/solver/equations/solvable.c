/* Sums what the data put into each bounded system, and compares that with the error of the sum. */
#include "solver/equations/solvable.h"

#include "solver/equations/freedom.h"

#include <string.h>

/* The flux allowed to quadrature error is this share of the sum of two terms: the absolute flux times (spacing over
 * feature size)^2, for the surface, and the flux of the largest value through one cell, for peaks in the data. */
#define ERROR_SHARE 0.05
/* Of given loads and sources, which are exact. */
#define ROUNDING_SHARE 1e-12

/* A body's sums are a load and then these. A wall's totals are a load and these. */
enum { ABSOLUTE, ERROR, EXACT };
enum { LOAD, SIZES };

typedef struct {
    int width;
    bool is_outflow; /* the normal component counts, as if it were a scalar */
    const double *values;
    double unit;
} balance;

static void flux_and_error(const body_set *bodies, const void *context, int64_t node, double *values) {
    const balance *sum = context;
    const double feature_size = larger(bodies->quadrature->feature_sizes[node], 1);
    double value[3] = {0};
    for (int k = 0; sum->values && k < sum->width; k++) {
        value[k] = sum->values[sum->width * node + k] / sum->unit;
    }
    memset(values, 0, MAX_MODES * sizeof *values);
    if (sum->is_outflow) {
        values[0] = dot3(value, bodies->quadrature->normals + 3 * node);
    } else {
        load_at(bodies, sum->width, node, value, values);
    }
    values[MAX_MODES + ABSOLUTE] = norm3(values);
    values[MAX_MODES + ERROR] = values[MAX_MODES + ABSOLUTE] / (feature_size * feature_size);
}

static int32_t wall_of(const sheet_set *sheets, const balance *sum, int32_t index) {
    return sum->is_outflow ? sheets->items[index].container : free_wall_of(sheets, index);
}

/* In the unit of the data, and with the sign that data on the wall would have. */
static void gather_body(const equation_state *state, const solve_request *request, const balance *sum, int32_t index) {
    const sheet_set *sheets = &state->sheets;
    const sheet *own = &sheets->items[index];
    const body *item = &sheets->bodies.items[index];
    const int32_t wall = wall_of(sheets, sum, index);
    const double *center = sheets->bodies.items[wall].center;
    const int sign = sheets->items[wall].side;
    double(*totals)[MAX_MODES] = state->of_bodies[wall].totals;
    if (sum->is_outflow || own->condition != BYW_FLOATING) {
        add_load(sum->is_outflow ? 1 : sum->width, sign * (own->side == 0 ? 1 : own->side), item->sums, item->center,
                 center, totals[LOAD]);
        totals[SIZES][ABSOLUTE] += item->sums[MAX_MODES + ABSOLUTE];
        totals[SIZES][ERROR] += item->sums[MAX_MODES + ERROR];
    }
    double exact[2][MAX_MODES] = {0};
    if (own->condition == BYW_FLOATING) {
        memcpy(exact[0], state->of_bodies[index].given, sizeof exact[0]);
    }
    if (!request->without_applied && own->solved_within) {
        load_of_moments(sum->width, own->sources, exact[1]);
    }
    for (int part = 0; !sum->is_outflow && part < 2; part++) {
        add_load(sum->width, -sign / sum->unit, exact[part], item->center, center, totals[LOAD]);
        totals[SIZES][EXACT] += (norm3(exact[part]) + norm3(exact[part] + 3) / lever_of(item)) / sum->unit;
    }
}

static byw_status check_wall(const equation_state *state, const balance *sum, int32_t wall) {
    const body *item = &state->sheets.bodies.items[wall];
    const double *load = state->of_bodies[wall].totals[LOAD];
    const double *sizes = state->of_bodies[wall].totals[SIZES];
    const double cell = sizes[ABSOLUTE] > 0 ? item->spacing * item->spacing : 0;
    const double allowed = ERROR_SHARE * (sizes[ERROR] + cell) + ROUNDING_SHARE * sizes[EXACT];
    const char *region = item->enclosed_side == INSIDE ? "region" : "cavity";
    if (norm3(load) <= allowed && norm3(load + 3) <= allowed * lever_of(item)) {
        return BYW_OK;
    }
    if (sum->width == 3 && !sum->is_outflow) {
        return BYWI_FAIL(BYW_ERROR_NET_FLUX,
                         "the tractions and loads have a net force of %.3g and a net torque of %.3g on the %s within "
                         "body %d (from 0), so no solution exists; quadrature error explains a force of at most %.2g. "
                         "Balance them, or fix a body there",
                         sum->unit * norm3(load), sum->unit * norm3(load + 3), region, (int)wall, sum->unit * allowed);
    }
    return BYWI_FAIL(BYW_ERROR_NET_FLUX,
                     "the data have a net flux of %.3g (%.2g of their absolute flux) through the boundary of the %s "
                     "within body %d (from 0)%s, so no solution exists; quadrature error explains at most %.2g. "
                     "Subtract the mean %s there, or use a smaller spacing if the data are not resolved",
                     sum->unit * load[0], fabs(load[0]) / (sizes[ABSOLUTE] + sizes[EXACT]), region, (int)wall,
                     sizes[EXACT] > 0 ? ", with the charges there counted" : "", sum->unit * allowed,
                     sum->is_outflow ? "normal velocity" : "normal derivative");
}

static byw_status check_balance(const equation_state *state, const solve_request *request, bool is_outflow) {
    const sheet_set *sheets = &state->sheets;
    const int field = is_outflow ? sheets->problem.value_field : sheets->problem.flux_field;
    balance sum = {.width = sheets->width, .is_outflow = is_outflow, .values = field_of(state, request, field)};
    sum.unit = sum.values ? bywi_vector_largest(state->space, sum.values) : 0;
    sum.unit = sum.unit > 0 ? sum.unit : 1;
    bywi_integrate_bodies(&sheets->bodies, MAX_MODES + EXACT, flux_and_error, &sum);
    clear_totals(state);
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        if (wall_of(sheets, &sum, index) != NO_BODY) {
            gather_body(state, request, &sum, index);
        }
    }
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        BYWI_TRY(wall_of(sheets, &sum, index) == index ? check_wall(state, &sum, index) : BYW_OK);
    }
    return BYW_OK;
}

static byw_status scan_robin(const equation_state *state, const double *coefficients, int32_t index) {
    const sheet_set *sheets = &state->sheets;
    const int64_t *starts = sheets->bodies.quadrature->body_starts + index;
    for (int64_t i = sheets->width * starts[0]; i < sheets->width * starts[1]; i++) {
        const double *point = sheets->bodies.quadrature->points + 3 * (i / sheets->width);
        if (sheets->width == 2 && i % 2 && coefficients[i] > 0) {
            return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                             "the Robin coefficient has the imaginary part %g on body %d (from 0) at (%.6g, %.6g, "
                             "%.6g), so the wall gives off energy and there may be no solution; with the time factor "
                             "exp(-i omega t), a wall that absorbs has a negative one",
                             coefficients[i], (int)index, point[0], point[1], point[2]);
        }
        if (sheets->width != 2 && coefficients[i] < 0) {
            return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                             "the Robin coefficient is %g on body %d (from 0) at (%.6g, %.6g, %.6g), and a negative "
                             "one may leave no solution or many; give it as 0 or more, on either side of a body",
                             coefficients[i], (int)index, point[0], point[1], point[2]);
        }
    }
    return BYW_OK;
}

/* 1 for each component whose coefficient is positive. */
static void positive_components(const body_set *bodies, const void *context, int64_t node, double *values) {
    (void)bodies;
    const density_view *coefficients = context;
    for (int k = 0; k < coefficients->width; k++) {
        values[k] = entry_of(coefficients->values, coefficients->width * node + k) > 0;
    }
}

static byw_status check_robin(const equation_state *state, const solve_request *request) {
    const sheet_set *sheets = &state->sheets;
    const double *coefficients = field_of(state, request, sheets->problem.value_field);
    for (int32_t index = 0; coefficients && index < sheets->bodies.count; index++) {
        BYWI_TRY(sheets->items[index].condition == BYW_ROBIN ? scan_robin(state, coefficients, index) : BYW_OK);
    }
    bywi_integrate_bodies(&sheets->bodies, sheets->width, positive_components,
                          &(density_view){.width = sheets->width, .values = coefficients});
    clear_totals(state);
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        const int32_t wall = sheets->items[index].condition == BYW_ROBIN ? sheets->items[index].system_wall : NO_BODY;
        for (int k = 0; wall != NO_BODY && k < sheets->width; k++) {
            state->of_bodies[wall].totals[0][k] += sheets->bodies.items[index].sums[k];
        }
    }
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        for (int k = 0; sheets->items[index].system_wall == index && k < sheets->width; k++) {
            if (sheets->items[index].walls_robin && state->of_bodies[index].totals[0][k] == 0) {
                return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                                 "the Robin coefficient is zero all over the region within body %d (from 0), so there "
                                 "is no solution or there are many; give it in the first field of the data, or give "
                                 "those bodies a flux instead",
                                 (int)index);
            }
        }
    }
    return BYW_OK;
}

byw_status bywi_check_solvable(const equation_state *state, const solve_request *request) {
    BYWI_TRY(has_condition(&state->sheets, BYW_ROBIN) ? check_robin(state, request) : BYW_OK);
    if (!bywi_has_freedom(&state->sheets)) {
        return BYW_OK;
    }
    BYWI_TRY(check_balance(state, request, false));
    return state->sheets.width == 3 ? check_balance(state, request, true) : BYW_OK;
}
