/* Numbers for bodies that do not depend on the lattice. */
#ifndef BYW_QUADRATURE_TOPOLOGY_NUMBERING_H
#define BYW_QUADRATURE_TOPOLOGY_NUMBERING_H

#include "quadrature/search/sheets.h"

/* Puts the bodies in the order that they have among the earlier nodes of all ranks. Any that are new come last. With
 * NULL, the order is by their least x, then y, then z. */
byw_status bywi_number_bodies(const node_range *earlier, const byw_options *options, sheets *found);

#endif
