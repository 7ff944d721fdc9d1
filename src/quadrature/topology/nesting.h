/* Which body lies within which. */
#ifndef BYW_QUADRATURE_TOPOLOGY_NESTING_H
#define BYW_QUADRATURE_TOPOLOGY_NESTING_H

#include "quadrature/nodes.h"

/* Sets body_places, once body_volumes is there. */
byw_status bywi_find_nesting(byw_quadrature *quadrature, int threads);

#endif
