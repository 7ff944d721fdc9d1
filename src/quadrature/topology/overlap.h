/* Whether the members of a group overlap. */
#ifndef BYW_QUADRATURE_TOPOLOGY_OVERLAP_H
#define BYW_QUADRATURE_TOPOLOGY_OVERLAP_H

#include "quadrature/nodes.h"

/* Refuses a group's quadrature if two of its members overlap. Each rank checks its own nodes, and takes no step. */
byw_status bywi_check_overlap(const byw_quadrature *quadrature, const byw_options *options);

#endif
