/* One rank's part in a sum over the sources of all.
 *
 * Its tree holds the home sources, which lie in its territory, and the ghosts: copies of other ranks' home sources that
 * are near it. Every other source lies in exactly one far cell of its home rank. A far cell touches no cell of its
 * level that this rank's targets can be in, so its multipole serves them all. */
#ifndef BYW_SUM_SHARED_SHARE_H
#define BYW_SUM_SHARED_SHARE_H

#include "kernel/kernel.h"
#include "ranks/tour.h"
#include "sum/shared/territory.h"

typedef struct {
    const rank_group *ranks; /* borrowed */
    index_range home;        /* in the tree's order */
    territory_map map;
    /* These are set only on several ranks, as are the map's cuts. */
    double held_within;  /* all sources this near to the territory are in the tree */
    bounds *home_boxes;  /* of each rank's home sources */
    uint64_t *far_cells; /* the names of the cells that this rank has for each other one */
    int64_t *far_starts; /* for each rank, and their end */
} source_share;

/* Sets the boxes and the far cells. `home` has only the home sources, with extents. The ghosts that each rank gets are
 * whole bundles, and include those whose surroundings meet its territory. They are listed by rank, as ascending indices
 * in that tree. */
byw_status bywi_share_far_cells(source_share *share, const octree *home, const int32_t *ghosts,
                                const int64_t *ghost_starts);
void bywi_share_free(source_share *share);

/* Sends points to the ranks that may have a source nearer than the distance that each one's record starts with. */
byw_status bywi_tour_nearer_ranks(const source_share *share, const travellers *own,
                                  byw_status (*serve)(const void *context, const travellers *guests),
                                  const void *context);

static inline index_range home_part(const source_share *share, const tree_cell *cell) {
    const int32_t first = (int32_t)max_int64(cell->first_point, share->home.first);
    return (index_range){.first = first,
                         .last = (int32_t)max_int64(first, min_int64(cell->last_point, share->home.last))};
}

#endif
