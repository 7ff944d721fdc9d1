/* Which of a rank's home sources the other ranks must hold too. */
#ifndef BYW_TARGETS_GHOSTS_H
#define BYW_TARGETS_GHOSTS_H

#include "quadrature/nodes.h"
#include "ranks/route.h"
#include "sum/shared/share.h"

/* In the spacings of the node that is nearest to a target: how far from it the target may be to have a contact, and how
 * far around the target the sums of that contact take sources. */
typedef struct {
    double reach, radius;
} near_range;

typedef struct {
    const byw_quadrature *quadrature;
    const source_share *share;
    const octree *tree;    /* of the home sources, with extents */
    const int32_t *bodies; /* of each, or NULL for a single body */
    const double *center;  /* of the sources' frame */
    double unit;
    near_range range;
} ghost_search;

/* Lists indices in that tree, as bywi_share_far_cells needs them. */
byw_status bywi_find_ghosts(const ghost_search *search, delivery_list *ghosts);

#endif
