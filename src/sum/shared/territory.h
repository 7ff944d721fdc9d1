/* How the ranks divide space for a sum. Each has a territory, and serves the targets in it. The territories come from
 * halving the sources' work again and again, each time across its longest side. That leaves borders about half as long
 * as a space-filling curve does. A point outside the sources' box belongs where the nearest point of the box does. */
#ifndef BYW_SUM_SHARED_TERRITORY_H
#define BYW_SUM_SHARED_TERRITORY_H

#include "ranks/ranks.h"
#include "sum/tree/tree.h"

/* Territories are made of plots, which are the cells of one level: about as large as the smallest leaves of the FMM. */
typedef struct {
    uint32_t index[3];
    double work;
} plot;

/* Plots are ordered by their index along the axis, and then along the next two. Those before `key` lie below. */
typedef struct {
    int axis;
    uint64_t key;
} border;

typedef struct {
    tree_frame frame;
    bounds box; /* of all sources */
    int rank_count;
    /* Border m parts the ranks from `first` to before `end`, where m = (first + end) / 2. The first is unused. */
    border *borders;
} territory_map;

void bywi_find_plot(const territory_map *map, const double point[3], uint32_t index[3]);
/* Sets the borders of a map that has its frame and box. Each rank gives any plots, which may repeat. After a failure
 * too, the caller frees the borders. */
byw_status bywi_draw_borders(const rank_group *ranks, int64_t count, const plot *plots, int threads,
                             territory_map *map);

int bywi_rank_at(const territory_map *map, const double point[3]);
/* Whether a rank's territory may meet a region. It errs only towards yes. */
bool bywi_meets_territory(const territory_map *map, const bounds *region, int rank);
/* Visits the ranks for which that is so, until the visitor fails. */
byw_status bywi_visit_territories(const territory_map *map, const bounds *region,
                                  byw_status (*visit)(void *context, int rank), void *context);
/* The cell and those of its level that touch it. */
bounds bywi_cell_surroundings(const octree *tree, int level, int32_t cell);

#endif
