/* The widths of necks and gaps within a body. */
#ifndef BYW_QUADRATURE_TOPOLOGY_NECKS_H
#define BYW_QUADRATURE_TOPOLOGY_NECKS_H

#include "quadrature/search/sheets.h"

/* Raises the sharpness at necks and gaps, and sets `thinnest` to that at this rank's roots. */
byw_status bywi_measure_necks(const lattice *grid, const band *blocks, sheets *found);

#endif
