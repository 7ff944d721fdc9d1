/* Which body lies within which. */
#ifndef BYW_SOLVER_NESTING_H
#define BYW_SOLVER_NESTING_H

#include "solver/bodies.h"

/* Sets the parents of measured bodies, which start as UNBOUNDED. */
byw_status bywi_find_parents(const body_set *bodies);

#endif
