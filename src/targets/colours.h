/* Colours for bodies, such that no two of one colour share a target. One plain sum then serves all of a colour. */
#ifndef BYW_TARGETS_COLOURS_H
#define BYW_TARGETS_COLOURS_H

#include "base/key_set.h"
#include "quadrature/nodes.h"

/* Of a body so small that a direct sum over it costs less than a share in the FMM. */
enum { NO_COLOUR = -1 };

static inline bool is_summed_by_itself(const byw_quadrature *quadrature, int32_t body) {
    enum { MOST_NODES = 2500 };
    return quadrature->body_count > 1 && quadrature->body_extents[body].size <= MOST_NODES;
}

/* Two bodies that share a target. The first has the lower number. */
static inline uint64_t body_pair(int32_t lower, int32_t higher) {
    return (uint64_t)higher << 32 | (uint32_t)lower;
}

/* From the pairs of all ranks, sets each body's colour and the number of colours. */
byw_status bywi_colour_bodies(const byw_quadrature *quadrature, const key_set *pairs, int32_t *colours, int *count);

#endif
