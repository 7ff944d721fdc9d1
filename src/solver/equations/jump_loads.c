/* An interface's integral of -g is a flux that leaves through it and every interface around it.
 *
 * At a high contrast g is as large as the larger coefficient, and the division by the smaller one magnifies the
 * integral's quadrature error beyond the whole solution. So there an integral that is within its error is zero. */
#include "solver/equations/jump_loads.h"

#include "base/memory.h"

#include <float.h>

/* Below this contrast the magnified error is still under that of the operators. */
#define HIGH_CONTRAST 30.0
/* The true error of an integral is within this factor of its estimate. */
#define SAFETY 4.0

/* The flux, its absolute value, what roughness leaves in it, the normal, and how far each direction of the lattice
 * disagrees with the others. */
enum { FLUX, ABSOLUTE, ALIASED, NORMAL, DISAGREEMENT = NORMAL + 3, INTEGRALS = DISAGREEMENT + 3 };

typedef struct {
    int width, mode;
    const double *values;
    const double *aliased; /* per node */
} flux_mode;

static void mode_and_errors(const body_set *bodies, const void *context, int64_t node, double *values) {
    const flux_mode *flux = context;
    const byw_quadrature *quadrature = bodies->quadrature;
    double load[MAX_MODES] = {0};
    load_at(bodies, flux->width, node, flux->values + flux->width * node, load);
    values[FLUX] = load[flux->mode];
    values[ABSOLUTE] = fabs(values[FLUX]);
    values[ALIASED] = flux->aliased[node] * (flux->mode < 3 ? 1 : lever_of(body_at(bodies, node)));
    double shares[3];
    bywi_partition_shares(&quadrature->partition, quadrature->normals + 3 * node, shares);
    for (int k = 0; k < 3; k++) {
        values[NORMAL + k] = quadrature->normals[3 * node + k];
        values[DISAGREEMENT + k] = values[FLUX] * ((quadrature->axes[node] == k) - shares[k]);
    }
}

static byw_status find_aliased(const equation_state *state, const double *flux_jump, double *aliased) {
    byw_potential *potential = state->potentials[OUTER];
    const int64_t count = potential->quadrature->count;
    BYWI_TRY(bywi_potential_set_densities(potential, NULL, flux_jump));
    roughness *rough = NULL;
    BYWI_TRY(BYWI_ALLOCATE(rough, count));
    double peak = 0;
    const byw_status status = bywi_potential_roughness(potential, 1, rough, &peak);
    for (int64_t node = 0; status == BYW_OK && node < count; node++) {
        aliased[node] = peak * aliased_share(rough[node].of_layer[1], 1);
    }
    free(rough);
    return status;
}

static double error_of_flux(const body *item) {
    const double *sums = item->sums;
    const double of_normals = norm3(sums + NORMAL) / item->area + 8 * DBL_EPSILON;
    const double disagreement = hypot(hypot(sums[DISAGREEMENT], sums[DISAGREEMENT + 1]), sums[DISAGREEMENT + 2]);
    return disagreement + sums[ALIASED] + of_normals * sums[ABSOLUTE];
}

static bool magnifies(const sheet *own) {
    return own->condition == BYW_INTERFACE && own->within >= HIGH_CONTRAST * own->around;
}

/* The totals on and within a body. The errors of a body's own load wait in `own_load`. */
enum { AS_INTEGRATED, AS_TAKEN };

static byw_status find_errors(const equation_state *state, const double *flux_jump) {
    const sheet_set *sheets = &state->sheets;
    BYWI_TRY(find_aliased(state, flux_jump, state->single_layer));
    flux_mode flux = {.width = sheets->width, .values = flux_jump, .aliased = state->single_layer};
    for (flux.mode = 0; flux.mode < mode_count(sheets->width); flux.mode++) {
        bywi_integrate_bodies(&sheets->bodies, INTEGRALS, mode_and_errors, &flux);
        for (int32_t index = 0; index < sheets->bodies.count; index++) {
            state->of_bodies[index].own_load[flux.mode] = error_of_flux(&sheets->bodies.items[index]);
        }
    }
    return BYW_OK;
}

static void take_load(const equation_state *state, int32_t index) {
    const sheet_set *sheets = &state->sheets;
    const body *item = &sheets->bodies.items[index];
    body_terms *own = &state->of_bodies[index];
    const double *errors = own->own_load;
    for (int k = 0; k < mode_count(sheets->width); k++) {
        double total = own->totals[AS_INTEGRATED][k] -= item->sums[k];
        if (magnifies(&sheets->items[index])) {
            /* The rival takes the other end of a flux's range, so that the estimate of the error sees it. */
            total = fabs(total) <= SAFETY * errors[k] ? 0 : total - (state->scheme == SCHEME_RIVAL) * errors[k] / 2;
        }
        own->given[k] = total - own->totals[AS_TAKEN][k];
        own->totals[AS_TAKEN][k] = total;
    }
    if (item->parent != UNBOUNDED) {
        const double *center = sheets->bodies.items[item->parent].center;
        body_terms *parent = &state->of_bodies[item->parent];
        for (int kind = AS_INTEGRATED; kind <= AS_TAKEN; kind++) {
            add_load(sheets->width, 1, own->totals[kind], item->center, center, parent->totals[kind]);
        }
        const double distance = sqrt(squared_distance3(item->center, center));
        for (int k = 0; k < mode_count(sheets->width); k++) {
            parent->own_load[k] += errors[k] + (k < 3 ? 0 : distance * norm3(errors));
        }
    }
}

byw_status bywi_take_jump_loads(const equation_state *state, const double *flux_jump) {
    const sheet_set *sheets = &state->sheets;
    bool magnified = false;
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        magnified |= magnifies(&sheets->items[index]);
    }
    BYWI_TRY(magnified ? find_errors(state, flux_jump) : BYW_OK);
    integrate_loads(&sheets->bodies, sheets->width, flux_jump);
    for (int32_t place = 0; place < sheets->bodies.count; place++) {
        if (sheets->items[sheets->bodies.outwards[place]].condition == BYW_INTERFACE) {
            take_load(state, sheets->bodies.outwards[place]);
        }
    }
    return BYW_OK;
}
