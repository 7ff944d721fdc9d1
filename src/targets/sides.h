/* Which region each target lies in. */
#ifndef BYW_TARGETS_SIDES_H
#define BYW_TARGETS_SIDES_H

#include "targets/target_set.h"

typedef struct {
    int32_t body; /* the nearest, which borders the target's region */
    int side;     /* of that body: BYW_INSIDE, BYW_OUTSIDE, or 0 on it */
} body_side;

/* found is in the order in which the targets were given. */
byw_status bywi_find_sides(const target_set *targets, body_side *found);

#endif
