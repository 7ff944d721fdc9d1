/* What the nodes do not resolve of a density: its distance from its own average over a smoothing length. */
#ifndef BYW_METHOD_ROUGHNESS_H
#define BYW_METHOD_ROUGHNESS_H

#include "method/near_field.h"

/* Of the single layer's density times the sources' unit, and of the double layer's: the largest over the components. */
typedef struct {
    float of_layer[2];
} roughness;

/* The targets are the nodes, and `sources` all of them. Sets found for one in every `sparseness` runs of a few
 * neighbouring sources, in their tree's order, and zero for the others and for ghosts. The results are divided by
 * `scale`. */
byw_status bywi_find_roughness(const target_set *nodes, const smoothing_rule *rule, const source_view *sources,
                               double scale, int sparseness, roughness *found);

/* The error that a node's roughness leaves in an integral, per area. What the lattice aliases lies at about three times
 * the wavenumber that the average misses, so the spectrum has fallen twice more from the density's peak. */
static inline double aliased_share(double rough, double peak) {
    const double ratio = rough < peak ? rough / peak : 1;
    return rough * ratio * ratio;
}

#endif
