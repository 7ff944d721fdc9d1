/* The nodes that a rank holds for its sums, and how values at the quadrature's nodes reach them. The quadrature's
 * shares do not depend on a kernel or a tolerance, and the territories of a sum do. So each node has a home rank
 * besides the one that owns it. See sum/shared/share.h. */
#ifndef BYW_TARGETS_HOLDING_H
#define BYW_TARGETS_HOLDING_H

#include "quadrature/nodes.h"
#include "ranks/route.h"

/* It starts zeroed, and stays so on one rank. */
typedef struct {
    route homing;  /* of this rank's own nodes, to their home ranks */
    route lending; /* of the home nodes, to the ranks that hold them as ghosts */
    /* The home nodes, and then the ghosts. They are not ordered by body, and lose their weights once
     * the sources have those. It borrows all that is not per node from the quadrature. */
    byw_quadrature nodes;
} holding;

/* Each needs its route. After a failure too, the caller frees the holding. */
byw_status bywi_hold_home_nodes(const byw_quadrature *quadrature, holding *held);
byw_status bywi_hold_ghosts(holding *held);
void bywi_holding_free(holding *held);
double bywi_holding_bytes(const holding *held);

/* From `size` bytes at each own node to a new block with as many at each held one. The caller frees that block, after a
 * failure too. */
byw_status bywi_bring_to_held(const holding *held, size_t size, const void *own, void **at_held);

#endif
