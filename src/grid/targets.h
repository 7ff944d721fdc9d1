/* Evaluating a grid's nodes as ordinary targets. */
#ifndef BYW_GRID_TARGETS_H
#define BYW_GRID_TARGETS_H

#include "grid/layout.h"
#include "potential/potential.h"

/* Makes known every node that is wanted, or with `all` every node. It works in batches, so its memory is bounded. */
byw_status bywi_evaluate_nodes(byw_potential *potential, int32_t quantity, bool all, const grid_field *field);

#endif
