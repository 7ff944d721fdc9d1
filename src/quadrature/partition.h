/* Partitions of unity on the sphere of normals: how the three lattice directions share a piece of surface. */
#ifndef BYW_QUADRATURE_PARTITION_H
#define BYW_QUADRATURE_PARTITION_H

#include "base/options.h"

#include <stdbool.h>

typedef struct {
    int method;
    double theta; /* METHOD_CORRECTED: the bump's half-angle, in radians */
    double width; /* METHOD_HIGH_ORDER: of the hand-over between two directions, in components of the normal */
} partition;

/* resolution is the surface's feature size over the spacing. */
partition bywi_partition_choose(const byw_options *options, double resolution);

/* The shares (the paper's sigma) of the three directions at a unit normal. They sum to 1. */
void bywi_partition_shares(const partition *chosen, const double normal[3], double shares[3]);

/* Whether a root on a line along `axis` is a node. If so, *weight receives its weight over spacing^2. */
bool bywi_partition_weigh(const partition *chosen, const double normal[3], int axis, double *weight);

#endif
