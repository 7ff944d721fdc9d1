/* Makes solutions, and completes what their densities give at any targets. Each of two media has no field in the other,
 * so their sum is right on both sides. */
#include "solver/results/solution.h"

#include "base/memory.h"
#include "grid/grid.h"
#include "potential/estimate.h"

#include <string.h>

/* In spacings. A target that rounding or a projection has left this near the surface is meant to be on it. */
#define MEANT_ON_SURFACE 1e-6

static byw_status fill_details(const sheet_set *sheets, const body_result *results, const double *flux_jump,
                               const double *inner_layers, solution_details *details) {
    BYWI_TRY(bywi_sheets_copy(sheets, &details->sheets));
    BYWI_TRY(BYWI_ALLOCATE(details->results, sheets->bodies.count));
    memcpy(details->results, results, (size_t)sheets->bodies.count * sizeof *results);
    const int64_t length = sheets->width * sheets->bodies.quadrature->count;
    BYWI_TRY(bywi_copy_values(flux_jump, length, &details->flux_jump));
    return bywi_copy_values(inner_layers, 2 * length, &details->inner_layers);
}

byw_status bywi_details_create(const sheet_set *sheets, const body_result *results, const double *flux_jump,
                               const double *inner_layers, solution_details **out) {
    solution_details *details = NULL;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(details, 1));
    const byw_status status = fill_details(sheets, results, flux_jump, inner_layers, details);
    if (status != BYW_OK) {
        bywi_details_destroy(details);
        return status;
    }
    *out = details;
    return BYW_OK;
}

void bywi_details_destroy(void *details) {
    solution_details *own = details;
    if (own) {
        bywi_sheets_free(&own->sheets);
        free(own->results);
        free(own->flux_jump);
        free(own->inner_layers);
        free(own);
    }
}

static byw_status create_in(const sheet_set *sheets, int which, const double *single_layer, const double *double_layer,
                            const byw_options *options, byw_potential **out) {
    const byw_options own = bywi_options_in(sheets->media[which], options);
    BYWI_TRY(bywi_potential_create(sheets->bodies.quadrature, sheets->media[which].kernel, &own, out));
    const byw_status status = bywi_potential_set_densities(*out, single_layer, double_layer);
    if (status != BYW_OK) {
        bywi_potential_destroy(*out);
        *out = NULL;
    }
    return status;
}

byw_status bywi_solution_create(solve_record record, const double *single_layer, const double *double_layer,
                                double accuracy, const byw_options *options, byw_potential **out) {
    const solution_details *details = record.details;
    const sheet_set *sheets = &details->sheets;
    byw_options own = *options;
    int8_t *sides = NULL;
    if (!bywi_option_is_set(options, "side") && (sheets->conditions & ~(1U << BYW_INTERFACE | 1U << TWO_MEDIA))) {
        BYWI_TRY(BYWI_ALLOCATE(sides, sheets->bodies.count));
        for (int32_t index = 0; index < sheets->bodies.count; index++) {
            sides[index] = (int8_t)sheets->items[index].side;
        }
        own.on_surface_within = smaller(MEANT_ON_SURFACE, accuracy);
    }
    own.body_sides = sides;
    byw_status status = BYW_OK;
    if (details->inner_layers) {
        status = create_in(sheets, INNER, details->inner_layers,
                           details->inner_layers + sheets->width * sheets->bodies.quadrature->count, &own,
                           &record.companion);
    }
    status = status == BYW_OK ? create_in(sheets, OUTER, single_layer, double_layer, &own, out) : status;
    if (status != BYW_OK) {
        bywi_potential_destroy(record.companion);
        free(sides);
        return status;
    }
    (*out)->body_sides = sides;
    (*out)->solve = record;
    (*out)->solve.destroy_details = bywi_details_destroy;
    return BYW_OK;
}

byw_status bywi_details_of(const byw_potential *potential, const solution_details **details) {
    *details = potential->solve.details;
    if (!*details) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "the potential is no solution, or its densities have been replaced; pass "
                                             "one from byw_solve, byw_solve_problem or byw_solver_get_solution");
    }
    return BYW_OK;
}

/* The pressure in a region is the viscosity times that of a unit viscosity, plus a constant. */
typedef struct {
    double viscosity, pressure;
} fluid;

static fluid fluid_beside(const solution_details *details, int32_t index, int side) {
    return (fluid){.viscosity = coefficient_on(&details->sheets, index, side),
                   .pressure = pressure_on(&details->sheets, details->results, index, side)};
}

static bool needs_fluids(const solution_details *details, int32_t quantity) {
    const sheet_set *sheets = &details->sheets;
    bool any = sheets->has_drops;
    for (const sheet *own = sheets->items; own < sheets->items + sheets->bodies.count; own++) {
        any |= (own->solved_within && own->within != 1) || (own->solved_around && own->around != 1);
    }
    return any && (quantity == BYW_PRESSURE || quantity == BYW_TRACTION);
}

static byw_status choose_fluid(const byw_potential *potential, int64_t target, body_side place, fluid *found) {
    const solution_details *details = potential->solve.details;
    const sheet *own = &details->sheets.items[place.body];
    int side = place.side != 0 ? place.side : side_on_body(&potential->options, place.body);
    if (side == 0 && own->side == 0 && own->within != own->around) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "target %lld (from 0) lies on body %d, between fluids of two viscosities, where a stress has "
                         "no mean; solve with the option side, or call byw_solution_get_flux",
                         (long long)target, (int)place.body);
    }
    side = side != 0 ? side : own->side;
    *found = fluid_beside(details, place.body, side != 0 ? side : OUTSIDE);
    found->pressure = (found->pressure + fluid_beside(details, place.body, side != 0 ? side : INSIDE).pressure) / 2;
    return BYW_OK;
}

/* points is NULL for the potential's targets. The caller frees the result, after a failure too. */
static byw_status find_fluids(byw_potential *potential, int64_t count, const double *points, fluid **fluids) {
    body_side *places = NULL;
    BYWI_TRY(BYWI_ALLOCATE(*fluids, count));
    BYWI_TRY(BYWI_ALLOCATE(places, count));
    byw_status status = bywi_potential_find_sides(potential, count, points, places);
    for (int64_t target = 0; status == BYW_OK && target < count; target++) {
        status = choose_fluid(potential, target, places[target], *fluids + target);
    }
    free(places);
    return status;
}

/* fluids may be NULL. Quantities that need normals are at the nodes. */
static void complete(const byw_potential *potential, int32_t quantity, int64_t count, const double *points,
                     const fluid *fluids, double *result) {
    const solution_details *details = potential->solve.details;
    const double *normals = potential->quadrature->normals;
    for (int which = 0; which < details->sheets.medium_count; which++) {
        bywi_applied_add(&details->sheets.applied[which], quantity, count, points, normals,
                         rounding_distance(potential->quadrature), potential->options.threads, result);
    }
    for (int64_t target = 0; fluids && target < count; target++) {
        if (quantity == BYW_PRESSURE) {
            result[target] = fluids[target].viscosity * result[target] + fluids[target].pressure;
        }
        for (int64_t i = 3 * target; quantity == BYW_TRACTION && i < 3 * (target + 1); i++) {
            result[i] = fluids[target].viscosity * result[i] - fluids[target].pressure * normals[i];
        }
    }
}

typedef byw_status (*evaluator)(byw_potential *potential, int32_t quantity, double *result);

/* The sum over the media, of `length` values. */
static byw_status sum_media(byw_potential *potential, evaluator evaluate, int32_t quantity, int64_t length,
                            double *result) {
    double *inner = NULL;
    byw_status status = BYW_OK;
    if (potential->solve.companion) {
        BYWI_TRY(BYWI_ALLOCATE(inner, length));
        status = evaluate(potential->solve.companion, quantity, inner);
    }
    status = status == BYW_OK ? evaluate(potential, quantity, result) : status;
    for (int64_t i = 0; status == BYW_OK && inner && i < length; i++) {
        result[i] += inner[i];
    }
    free(inner);
    return status;
}

byw_status bywi_solution_evaluate(byw_potential *potential, int32_t quantity, double *result) {
    const solution_details *details = potential->solve.details;
    const int64_t count = potential->target_count;
    if (!details) {
        return bywi_potential_evaluate(potential, quantity, result);
    }
    fluid *fluids = NULL;
    double *points = NULL;
    byw_status status = needs_fluids(details, quantity) ? find_fluids(potential, count, NULL, &fluids) : BYW_OK;
    if (status == BYW_OK && has_applied(&details->sheets)) {
        status = bywi_potential_copy_targets(potential, &points);
    }
    status = status == BYW_OK ? sum_media(potential, bywi_potential_evaluate, quantity,
                                          bywi_find_quantity(potential->kernel.type, quantity)->width * count, result)
                              : status;
    if (status == BYW_OK) {
        complete(potential, quantity, count, points, fluids, result);
    }
    free(fluids);
    free(points);
    return status;
}

byw_status bywi_solution_estimate_error(byw_potential *potential, int32_t quantity, double *result) {
    const int64_t count = potential->target_count;
    const bool scaled = potential->solve.details && needs_fluids(potential->solve.details, quantity);
    fluid *fluids = NULL;
    byw_status status = scaled ? find_fluids(potential, count, NULL, &fluids) : BYW_OK;
    status = status == BYW_OK ? sum_media(potential, bywi_potential_estimate_error, quantity, count, result) : status;
    for (int64_t target = 0; status == BYW_OK && fluids && target < count; target++) {
        result[target] *= fluids[target].viscosity;
    }
    free(fluids);
    return status;
}

static void place_grid_nodes(const grid_layout *layout, int64_t first, int64_t count, double *points) {
    for (int64_t node = 0; node < count; node++) {
        for (int axis = 0; axis < 3; axis++) {
            const int64_t index = (first + node) / grid_stride(layout, axis) % layout->shape[axis];
            points[3 * node + axis] = layout->origin[axis] + (double)index * layout->spacing[axis];
        }
    }
}

static byw_status complete_grid(byw_potential *potential, int32_t quantity, const grid_layout *layout, double *result) {
    enum { NODES_AT_A_TIME = 1 << 17 };
    const solution_details *details = potential->solve.details;
    if (!details || !(needs_fluids(details, quantity) || has_applied(&details->sheets))) {
        return BYW_OK;
    }
    const int width = bywi_find_quantity(potential->kernel.type, quantity)->width;
    const int64_t total = grid_node_count(layout);
    double longest = (double)total;
    BYWI_TRY(bywi_combine(potential->quadrature->ranks, COMBINE_LARGEST, 1, &longest));
    double *points = NULL;
    byw_status status = BYWI_ALLOCATE(points, 3 * min_int64(total, NODES_AT_A_TIME));
    for (int64_t first = 0; status == BYW_OK && first < (int64_t)longest; first += NODES_AT_A_TIME) {
        const int64_t count = max_int64(min_int64(total - first, NODES_AT_A_TIME), 0);
        fluid *fluids = NULL;
        place_grid_nodes(layout, first, count, points);
        status = needs_fluids(details, quantity) ? find_fluids(potential, count, points, &fluids) : BYW_OK;
        if (status == BYW_OK && count > 0) {
            complete(potential, quantity, count, points, fluids, result + width * first);
        }
        free(fluids);
    }
    free(points);
    return status;
}

byw_status bywi_solution_evaluate_grid(byw_potential *potential, int32_t quantity, const grid_layout *layout,
                                       double *result) {
    grid_report report;
    BYWI_TRY(bywi_grid_evaluate(potential, quantity, layout, result, &report));
    if (potential->solve.companion) {
        const int64_t length = bywi_find_quantity(potential->kernel.type, quantity)->width * grid_node_count(layout);
        double *inner = NULL;
        BYWI_TRY(BYWI_ALLOCATE(inner, length));
        const byw_status status = bywi_grid_evaluate(potential->solve.companion, quantity, layout, inner, &report);
        for (int64_t i = 0; status == BYW_OK && i < length; i++) {
            result[i] += inner[i];
        }
        free(inner);
        BYWI_TRY(status);
    }
    return complete_grid(potential, quantity, layout, result);
}
