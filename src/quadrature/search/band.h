/* The blocks of the lattice near a surface, with the level set's values and the edges that may hold roots.
 *
 * A block owns its 64 nodes, and the edge that leaves each of them upwards along each axis. Each node has one value,
 * and counts as inside if that is negative, so a root on a node belongs to exactly one edge of each line. */
#ifndef BYW_QUADRATURE_SEARCH_BAND_H
#define BYW_QUADRATURE_SEARCH_BAND_H

#include "quadrature/search/edges.h"
#include "quadrature/search/morton.h"
#include "quadrature/search/territory.h"

typedef struct {
    territory land;
    int64_t count, held_count; /* this rank's own, and with the halo that follows them */
    uint64_t *keys;            /* ascending in both parts, once the band is complete */
    cube_table table;
    int32_t *slots; /* each block's place in `values`; NULL if that is its own index */
    double (*values)[BLOCK_NODES];
    edge_marks (*marks)[3];
    int64_t *starts;               /* the places of each block's first root along each axis, and one more */
    route block_route, root_route; /* to the other ranks' halos; unset on one rank alone */
} band;

static inline const double *values_of_block(const band *blocks, int64_t block) {
    return blocks->values[blocks->slots ? blocks->slots[block] : block];
}

/* The first searches the whole box. The second follows the surface from the seeds of all ranks, and uses up their list.
 * After a failure too, the caller clears the band, which must start zeroed. */
byw_status bywi_blocks_build(const lattice *grid, band *blocks);
byw_status bywi_blocks_follow(const lattice *grid, key_list *seeds, band *blocks);
void bywi_blocks_clear(band *blocks);
block_row bywi_blocks_get_row(const band *blocks, int64_t block, int axis);

#endif
