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
    int64_t home_count;      /* the tree was given the home sources first */
    territory_map map;
    /* These are set only on several ranks, as are the map's borders. */
    double held_within;  /* all sources this near to the territory are in the tree */
    bounds *home_boxes;  /* of each rank's home sources */
    uint64_t *far_cells; /* the names of the cells that this rank has for each other one */
    int64_t *far_starts; /* for each rank, and their end */
} source_share;

/* The sources of a bundle go to another rank together: all as ghosts, or all within a far cell. */
static inline bool is_bundle(const octree *tree, int level, int32_t cell) {
    return level >= SOURCE_LEVEL && tree->cells[cell].height <= 1;
}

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

static inline bool is_at_home(const source_share *share, const octree *tree, int64_t source) {
    return tree->order[source] < share->home_count;
}

/* Replaces *run by the next run of home sources that ends by `last`. False if there is none. */
static inline bool next_home_run(const source_share *share, const octree *tree, int32_t last, index_range *run) {
    for (run->first = run->last; run->first < last && !is_at_home(share, tree, run->first);) {
        run->first++;
    }
    for (run->last = run->first; run->last < last && is_at_home(share, tree, run->last);) {
        run->last++;
    }
    return run->first < last;
}

#endif
