/* The roots on the band's marked edges. */
#ifndef BYW_QUADRATURE_SEARCH_ROOTS_H
#define BYW_QUADRATURE_SEARCH_ROOTS_H

#include "quadrature/search/sheets.h"

/* Appends the level's roots, those of the halo last, and sets the band's starts and this rank's `curvature`. Their
 * sharpness comes, so far, from curvature alone. */
byw_status bywi_find_roots(const lattice *grid, band *blocks, sheets *found);

#endif
