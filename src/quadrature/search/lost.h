/* Whether a body has slipped between the lines of the lattice. */
#ifndef BYW_QUADRATURE_SEARCH_LOST_H
#define BYW_QUADRATURE_SEARCH_LOST_H

#include "quadrature/search/sheets.h"

/* Adds what all ranks find to found->lost. A given spacing is refused if one of the surface's inner points lies in no
 * body, and its search ends at the first lost part. Needs the band's values. */
byw_status bywi_find_lost(const lattice *grid, const band *blocks, sheets *found);

#endif
