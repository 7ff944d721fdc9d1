/* How far the nodes of all ranks reach, and how far apart they are. */
#ifndef BYW_QUADRATURE_EXTENTS_H
#define BYW_QUADRATURE_EXTENTS_H

#include "quadrature/nodes.h"

/* Completes body_extents, which have their sizes, and sets the bounding box. */
byw_status bywi_measure_extents(byw_quadrature *quadrature, int threads);
/* Sets the spacings and `levels` from the nodes, since a level may have been left without any. If all lie on one
 * lattice, their own spacings are dropped. */
byw_status bywi_measure_spacings(byw_quadrature *quadrature);

#endif
