/* How much of the surface's field reaches a target through a screening medium. */
#ifndef BYW_TARGETS_DECAY_H
#define BYW_TARGETS_DECAY_H

#include "targets/target_set.h"

/* Sets, for each target in the tree's order, the most that the kernel's screening leaves of the field of any source: 1
 * if it has none. */
byw_status bywi_find_decays(const target_set *targets, double *decays);

#endif
