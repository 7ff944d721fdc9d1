/* Densities from the quadrature's nodes to the sources, and back. */
#ifndef BYW_POTENTIAL_DENSITIES_H
#define BYW_POTENTIAL_DENSITIES_H

#include "base/memory.h"
#include "targets/sources.h"

/* Fills densities->values, which has room for its sets, and sets its sizes and layers. Each layer is given at this
 * rank's nodes as one set after another, or is NULL for zero. After a failure the densities are as they were. */
byw_status bywi_take_densities(const source_set *sources, int threads, const double *single_layers,
                               const double *double_layers, density_set *densities);
/* Of one set. Either may be NULL. It takes no step with the other ranks. */
void bywi_give_densities(const source_set *sources, const density_set *densities, double *single_layer,
                         double *double_layer);

static inline void free_densities(density_set *densities) {
    free(densities->values);
    free(densities->at_own_nodes);
}

#endif
