/* Asks for one spacing all over, in as few steps as refining allows. */
#include "solver/refinement/wavelength.h"

#include "base/memory.h"
#include "method/methods.h"
#include "potential/wavelength.h"

/* The estimate of a solve lies this far above the error that the wavelength leaves. */
#define MARGIN 50.0
/* Nodes per area, times the spacing squared. */
#define NODE_DENSITY 1.5

static byw_status refine_towards(double spacing, const byw_options *options, byw_quadrature **quadrature) {
    const byw_quadrature *coarse = *quadrature;
    double *wanted = NULL;
    BYWI_TRY(BYWI_ALLOCATE(wanted, coarse->count));
    for (int64_t node = 0; node < coarse->count; node++) {
        wanted[node] = larger(spacing, node_spacing(coarse, node) / 64);
    }
    byw_quadrature *finer = NULL;
    const byw_status status = bywi_quadrature_refine(coarse, wanted, coarse->accuracy,
                                                     bywi_method(coarse->method)->choose_partition, options, &finer);
    free(wanted);
    BYWI_TRY(status);
    bywi_quadrature_release(coarse);
    *quadrature = finer;
    return BYW_OK;
}

byw_status bywi_resolve_wavelength(double wavenumber, double accuracy, const byw_options *options,
                                   byw_quadrature **quadrature) {
    if (wavenumber == 0) {
        return BYW_OK;
    }
    const double per_wavelength = bywi_spacings_per_wavelength(accuracy / MARGIN, true);
    const double spacing = 2 * PI / wavenumber / per_wavelength;
    const double nodes = NODE_DENSITY * (*quadrature)->area / (spacing * spacing);
    if (nodes > options->max_nodes) {
        return BYWI_FAIL(
            BYW_ERROR_LIMIT,
            "the wavenumber %g needs about %.2g nodes, with %.2g to a wavelength, which is past the option "
            "max_nodes; raise that, check the wavenumber's unit, or ask for less accuracy",
            wavenumber, nodes, per_wavelength);
    }
    for (int step = 0; step < 2 && (*quadrature)->spacing > 1.1 * spacing; step++) {
        BYWI_TRY(refine_towards(spacing, options, quadrature));
    }
    return BYW_OK;
}
