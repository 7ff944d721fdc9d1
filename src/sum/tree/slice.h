/* The tree of a run of another tree's points. */
#ifndef BYW_SUM_TREE_SLICE_H
#define BYW_SUM_TREE_SLICE_H

#include "sum/tree/tree.h"

/* For the points from first to before last, which lie within the root. The slice borrows those and their order, and has
 * no extents. The caller frees its cells, after a failure too. */
byw_status bywi_tree_slice(const octree *tree, int32_t first, int32_t last, octree *slice);

#endif
