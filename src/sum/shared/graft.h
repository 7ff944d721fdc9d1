/* A rank's source tree with the far cells of all other ranks grafted on, as cells that need hold no points. Those are
 * its imports, and its own far cells are its exports. */
#ifndef BYW_SUM_SHARED_GRAFT_H
#define BYW_SUM_SHARED_GRAFT_H

#include "sum/shared/share.h"

typedef struct {
    int32_t level, cell;
} placed_cell;

/* What a cell holds, at any depth. */
enum { HOLDS_HOME = 1, HOLDS_GHOSTS = 2 };

/* Cells by rank. */
typedef struct {
    placed_cell *cells;
    int64_t *starts; /* for each rank, and their end */
} cell_traffic;

typedef struct {
    const source_share *share; /* borrowed */
    octree tree;               /* it borrows the points and their order, and has no extents */
    uint8_t *contents;         /* for each cell */
    cell_traffic exports, imports;
    int32_t *import_order;       /* the imports in the tree's order */
    index_range *imports_within; /* for each cell, its own and those below it, in that order */
} graft;

/* A far cell above least_level is replaced by its cells of that level, which is at most the frame's coarse_depth. After
 * a failure too, the caller frees the graft, which must start zeroed. */
byw_status bywi_graft_make(const octree *sources, const source_share *share, int least_level, graft *made);
void bywi_graft_free(graft *made);
double bywi_graft_bytes(const graft *made);

static inline int64_t import_count(const graft *made) {
    return made->imports.starts[bywi_rank_count(made->share->ranks)];
}

#endif
