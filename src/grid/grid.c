/* Chooses between the fast solve and plain evaluation, and checks the solve. */
#include "grid/grid.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "grid/band.h"
#include "grid/poisson.h"
#include "grid/targets.h"

#include <string.h>

/* Past this share of the nodes as targets, the solve saves too little to be worth trying. */
#define MAX_TARGET_SHARE 0.6

static grid_traits traits_of(byw_potential *potential, const quantity_type *quantity) {
    const scheme *how = bywi_potential_scheme(potential, quantity, SCHEME_OWN);
    grid_traits traits = how->method->on_grids(&how->rule, potential->quadrature->resolution);
    traits.misfit = (quantity->per_length ? DERIVATIVE_MISFIT_FACTOR : 1) *
                    larger(traits.misfit, 10 * potential->options.tolerance);
    return traits;
}

/* The truncation error is largest at the first regular nodes. If it shows, a wider band moves those away from the
 * surface, where the potential is smoother. */
static byw_status try_fast_solves(byw_potential *potential, const quantity_type *quantity, const grid_field *field,
                                  grid_report *report, bool *filled) {
    const grid_traits traits = traits_of(potential, quantity);
    const double stretches[] = {traits.band_factor, 4};
    for (size_t i = 0; i < sizeof stretches / sizeof *stretches && !*filled; i++) {
        report->targets = bywi_mark_band(potential->quadrature, stretches[i], potential->options.threads, field);
        if ((double)report->targets > MAX_TARGET_SHARE * (double)grid_node_count(&field->layout)) {
            break;
        }
        BYWI_TRY(bywi_evaluate_nodes(potential, quantity->quantity, false, field));
        BYWI_TRY(bywi_poisson_fill(field, &potential->options, &report->misfit));
        report->solves++;
        *filled = report->misfit <= traits.misfit;
    }
    return BYW_OK;
}

/* The solve takes two marks and one double per node, and the threads' scratch. */
static bool solve_fits(const byw_potential *potential, int64_t count) {
    const double held = bywi_footprint(potential);
    const double bytes = 12 * (double)count;
    return bytes <= bywi_memory_room(held, potential->options.memory_limit);
}

static void clear_bytes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    memset((char *)context + first, 0, (size_t)(last - first));
}

static void clear(const byw_potential *potential, void *block, int64_t bytes) {
    bywi_for_chunks(potential->options.threads, bytes, 1 << 18, clear_bytes, block);
}

byw_status bywi_grid_evaluate(byw_potential *potential, int32_t quantity, const grid_layout *layout, double *result,
                              grid_report *report) {
    const quantity_type *type = bywi_find_quantity(potential->kernel.type, quantity);
    const int64_t count = grid_node_count(layout);
    *report = (grid_report){0};
    bywi_potential_expect_targets(potential, count);
    if (!potential->densities.layers) {
        clear(potential, result, (int64_t)sizeof *result * type->width * count);
        return BYW_OK;
    }
    BYWI_TRY(bywi_require_more_memory(bywi_footprint(potential), (double)count, potential->options.memory_limit,
                                      "the grid", "split it, or coarsen it"));
    /* The solve needs all the nodes near its grid, and a rank holds only those in its territory. */
    const bool fast = !is_shared(potential->quadrature->ranks) && type->harmonic && bywi_poisson_applies(layout) &&
                      solve_fits(potential, count);
    grid_field field = {.layout = *layout,
                        .stencil = traits_of(potential, type).second_order ? SEVEN_POINTS : TWENTY_SEVEN_POINTS,
                        .width = type->width,
                        .values = result};
    const int64_t marks = fast ? 2 * count : count;
    BYWI_TRY(BYWI_ALLOCATE(field.states, marks));
    clear(potential, field.states, marks);
    field.irregular = field.states + count;
    bool filled = false;
    byw_status status = fast ? try_fast_solves(potential, type, &field, report, &filled) : BYW_OK;
    if (status == BYW_OK && !filled) {
        report->targets = count;
        status = bywi_evaluate_nodes(potential, quantity, true, &field);
    }
    free(field.states);
    return status;
}
