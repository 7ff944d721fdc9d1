/* Placing the lattice over a box, and refusing one that is past a limit. */
#include "quadrature/search/lattice.h"

#include "base/check.h"
#include "base/memory.h"
#include "base/sort.h"

#include <stdio.h>

/* The spacings across a box: what the keys of its blocks can number, less the margins. */
#define MAX_EXTENT ((double)((BLOCK_SIDE << MORTON_BITS) - 8 * BLOCK_SIDE))
/* The spacings from the origin. At this distance rounding moves a coordinate by about 1e-6 spacings. */
#define MAX_DISTANCE 1e10
/* The peak while a quadrature is built. */
#define BYTES_A_NODE 170.0

byw_status bywi_lattice_cover(const byw_surface *surface, const layout *plan, int level, const byw_options *options,
                              lattice *grid) {
    const double spacing = ldexp(plan->spacing, -level);
    *grid = (lattice){
        .surface = surface, .options = options, .spacing = spacing, .is_adaptive = plan->accuracy > 0, .level = level};
    /* The values beside a body that is thinner than the spacing show a dip only if the box does not cut them off. */
    const double room = grid->is_adaptive && surface->kind->is_unbounded ? 2 * spacing : 0;
    for (int k = 0; k < 3; k++) {
        const double extent = surface->upper[k] - surface->lower[k];
        if (!(extent <= MAX_EXTENT * spacing)) {
            return BYWI_FAIL(BYW_ERROR_LIMIT,
                             "the surface's box is %g long in %c, past the limit of %.0f times the spacing %g; use a "
                             "larger spacing, a tighter box, or a group for bodies that lie far apart",
                             extent, "xyz"[k], MAX_EXTENT, spacing);
        }
        const double distance = larger(fabs(surface->lower[k]), fabs(surface->upper[k]));
        if (distance > MAX_DISTANCE * spacing) {
            return BYWI_FAIL(BYW_ERROR_LIMIT,
                             "the surface reaches %g from the origin, past the limit of %g times the spacing %g, where "
                             "rounding blurs the lattice; move it closer",
                             distance, MAX_DISTANCE, spacing);
        }
        grid->shift[k] = fmod(plan->shift[k], spacing);
        grid->lower[k] = surface->lower[k] - room;
        grid->upper[k] = surface->upper[k] + room;
        /* The slack keeps rounding from leaving an end node just inside the box. */
        grid->first[k] = floor((grid->lower[k] - grid->shift[k]) / spacing - 1e-3) - LATTICE_MARGIN;
        grid->last[k] = (int32_t)ceil(lattice_place(grid, k, grid->upper[k]) + 1e-3);
    }
    return BYW_OK;
}

static byw_status require_nodes(double nodes, bool under_way, double spacing, const byw_options *options) {
    /* Asking the system takes longer than a small body's search. */
    if (nodes < 1e4 && (options->memory_limit == 0 || options->memory_limit >= BYTES_A_NODE * nodes)) {
        return BYW_OK;
    }
    char job[100];
    (void)snprintf(job, sizeof job, "a quadrature of some %.2g nodes at spacing %g", nodes, spacing);
    const char *remedy = "use a larger spacing";
    BYWI_TRY(under_way ? bywi_require_memory(BYTES_A_NODE * nodes, options->memory_limit, job, remedy)
                       : bywi_require_more_memory(0, BYTES_A_NODE * nodes, options->memory_limit, job, remedy));
    if (nodes > (double)MAX_POINTS) {
        return BYWI_FAIL(BYW_ERROR_LIMIT, "%s is past the limit of %.2g nodes; use a larger spacing", job,
                         (double)MAX_POINTS);
    }
    return BYW_OK;
}

byw_status bywi_require_nodes_ahead(double nodes, double spacing, const byw_options *options) {
    return require_nodes(nodes, false, spacing, options);
}

byw_status bywi_require_nodes(double nodes, double spacing, const byw_options *options) {
    return require_nodes(nodes, true, spacing, options);
}

byw_status bywi_refuse_face(const double point[3]) {
    return BYWI_FAIL(
        BYW_ERROR_SURFACE,
        "the surface reaches the faces of its box near (%.6g, %.6g, %.6g); enlarge the box until the level "
        "set is positive on all of them",
        point[0], point[1], point[2]);
}
