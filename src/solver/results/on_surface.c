/* Takes what a body's densities give exactly from them, and the rest from principal values and the jumps. */
#include "solver/results/on_surface.h"

#include "base/memory.h"

typedef struct {
    const solution_details *details;
    int side;
    int medium; /* that the densities are of */
    const double *single_layer, *double_layer, *principal;
    double *result;
} limit_job;

/* Such densities are the value and the normal derivative themselves. */
static bool is_direct(const sheet *own) {
    return takes_flux(own->condition) || own->condition == TWO_MEDIA;
}

static bool is_in_medium(const limit_job *job, const sheet *own) {
    return job->medium == (own->condition == TWO_MEDIA && job->side == INSIDE ? INNER : own->medium);
}

static void take_values(const void *context, int32_t index, int64_t first, int64_t last) {
    const limit_job *job = context;
    const sheet_set *sheets = &job->details->sheets;
    const sheet *own = &sheets->items[index];
    const int side = own->side != 0 ? own->side : job->side;
    for (int64_t i = sheets->width * first; is_in_medium(job, own) && i < sheets->width * last; i++) {
        const double half_jump = side * job->double_layer[i] / 2;
        job->result[i] = half_jump + (is_direct(own) ? half_jump : job->principal[i]);
    }
}

/* The larger coefficient would magnify the error of a derivative, so its side follows from the other and the jump. */
static void take_fluxes(const void *context, int32_t index, int64_t first, int64_t last) {
    const limit_job *job = context;
    const sheet_set *sheets = &job->details->sheets;
    const sheet *own = &sheets->items[index];
    const int enclosed = sheets->bodies.items[index].enclosed_side;
    const int side = own->side != 0              ? own->side
                     : is_direct(own)            ? job->side
                     : own->within < own->around ? enclosed
                                                 : -enclosed;
    const double coefficient = coefficient_on(sheets, index, side);
    const double pressure = pressure_on(sheets, job->details->results, index, side);
    const double *jump = own->side == 0 && side != job->side ? job->details->flux_jump : NULL;
    for (int64_t i = sheets->width * first; is_in_medium(job, own) && i < sheets->width * last; i++) {
        const double half_jump = -side * job->single_layer[i] / 2;
        job->result[i] = coefficient * (half_jump + (is_direct(own) ? half_jump : job->principal[i])) +
                         job->side * entry_of(jump, i);
        job->result[i] -= pressure == 0 ? 0 : pressure * sheets->bodies.quadrature->normals[i];
    }
}

/* The solution's own targets and side stay as they are, so another potential does this. */
static byw_status find_principal(const byw_potential *solution, int32_t quantity, const limit_job *job,
                                 double *principal) {
    const sheet_set *sheets = &job->details->sheets;
    const byw_quadrature *quadrature = solution->quadrature;
    byw_options options = solution->options;
    options.side = SIDE_AVERAGE;
    options.body_sides = NULL;
    options.memory_held = bywi_footprint(solution);
    byw_potential *at_nodes = NULL;
    BYWI_TRY(bywi_potential_create(quadrature, solution->kernel.type->id, &options, &at_nodes));
    byw_status status = bywi_potential_set_densities(at_nodes, job->single_layer, job->double_layer);
    status = status == BYW_OK ? bywi_potential_evaluate(at_nodes, quantity, principal) : status;
    bywi_potential_destroy(at_nodes);
    BYWI_TRY(status);
    bywi_applied_add(&sheets->applied[job->medium], quantity, quadrature->count, quadrature->points,
                     quadrature->normals, 0, options.threads, principal);
    return BYW_OK;
}

/* vectors has room for three densities. */
static byw_status take_medium(const byw_potential *potential, bool is_flux, limit_job job, double *vectors) {
    const sheet_set *sheets = &job.details->sheets;
    const int64_t length = sheets->width * potential->quadrature->count;
    bool needs_principal = false;
    for (const sheet *own = sheets->items; own < sheets->items + sheets->bodies.count; own++) {
        needs_principal |= !is_direct(own) && is_in_medium(&job, own);
    }
    bywi_potential_get_densities(potential, vectors, vectors + length);
    job.single_layer = vectors;
    job.double_layer = vectors + length;
    job.principal = vectors + 2 * length;
    if (needs_principal) {
        BYWI_TRY(
            find_principal(potential, is_flux ? flux_quantity(sheets->width) : BYW_VALUE, &job, vectors + 2 * length));
    }
    bywi_for_pieces(&sheets->bodies, is_flux ? take_fluxes : take_values, &job);
    return BYW_OK;
}

byw_status bywi_find_on_surface(const byw_potential *solution, bool is_flux, int side, double *result) {
    const solution_details *details = solution->solve.details;
    const sheet_set *sheets = &details->sheets;
    bool is_solved = side == 0;
    for (const sheet *own = sheets->items; own < sheets->items + sheets->bodies.count; own++) {
        is_solved |= own->side != -side;
    }
    if (!is_solved) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "the problem is not solved %s any body; ask for the other side",
                         side == INSIDE ? "inside" : "outside");
    }
    const int64_t length = sheets->width * solution->quadrature->count;
    double *vectors = NULL;
    BYWI_TRY(BYWI_ALLOCATE(vectors, 3 * length));
    limit_job job = {.details = details, .side = side != 0 ? side : OUTSIDE, .medium = OUTER, .result = result};
    byw_status status = take_medium(solution, is_flux, job, vectors);
    job.medium = INNER;
    status = status == BYW_OK && solution->solve.companion
                 ? take_medium(solution->solve.companion, is_flux, job, vectors)
                 : status;
    free(vectors);
    return status;
}
