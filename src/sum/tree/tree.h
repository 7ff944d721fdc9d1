/* Sparse octrees. Sources and targets have a tree each, in one frame, so that their cells line up. */
#ifndef BYW_SUM_TREE_TREE_H
#define BYW_SUM_TREE_TREE_H

#include "base/bounds.h"
#include "base/sort.h"

#include <stdbool.h>

enum {
    /* Points are ordered two levels finer than the leaves, so that a vector of them is compact. */
    ORDER_LEVELS = 2,
    MAX_TREE_DEPTH = MORTON_BITS - ORDER_LEVELS,
    /* All sources lie in cell (1, 1, 1) of this level, so a target outside the root is well apart from them. */
    SOURCE_LEVEL = 2
};

typedef struct {
    double origin[3]; /* the root's lowest corner */
    double side;      /* the root's */
    int depth;        /* the deepest level */
    /* Every cell above this level is divided. From it on, only those that hold more than leaf_points are. */
    int coarse_depth;
    int leaf_points;
} tree_frame;

/* A cell's children end where those of the next one start. Each level has a last entry for that purpose. */
typedef struct {
    int32_t first_point, last_point; /* from first to before last */
    int32_t first_child;
    int32_t index[3]; /* its place among the 2^level cells along each axis */
    int32_t height;   /* the levels below it; set by bywi_tree_add_extents */
} tree_cell;

typedef struct {
    tree_frame frame;
    int64_t count;
    int64_t inner_count; /* the points within the root, which come first */
    double *points;      /* 3 x count, in the tree's order */
    int32_t *order;      /* each point's index as it was given */
    tree_cell *cells;
    bounds *extents; /* of each cell's points; NULL until bywi_tree_add_extents */
    /* The spacing of the nodes around each point, and the largest in each cell. NULL if all are 1. */
    double *spacings, *cell_spacings;
    /* Only in a tree with other ranks' cells, as in sum/shared/graft.h: whether each cell has an import below it, and
     * the deepest level of any import or export. */
    bool *opened;
    int far_depth;
    int32_t level_starts[MAX_TREE_DEPTH + 2];
} octree;

/* A frame for sources within the box, whose spacings run from 1 to `coarsest`. A leaf's side is about leaf_side times
 * the spacing in it, or more if the box is huge. */
tree_frame bywi_tree_frame(const bounds *box, double leaf_side, double coarsest);

/* The tree holds (points - center) / unit. After a failure it needs no bywi_tree_free. */
byw_status bywi_tree_build(const tree_frame *frame, int64_t count, const double *points, const double center[3],
                           double unit, int threads, octree *tree);
/* Also the heights, and the cells' spacings if the caller has allocated and set the points'. */
byw_status bywi_tree_add_extents(octree *tree, int threads);
void bywi_tree_free(octree *tree);

/* The point's place among the finest cells that keys tell apart. False outside the root. */
static inline bool find_place(const tree_frame *frame, const double point[3], uint32_t place[3]) {
    const double cells = (double)(1 << (frame->depth + ORDER_LEVELS));
    const double scale = cells / frame->side;
    for (int k = 0; k < 3; k++) {
        const double scaled = (point[k] - frame->origin[k]) * scale;
        if (!(scaled >= 0 && scaled < cells)) {
            return false;
        }
        place[k] = (uint32_t)scaled;
    }
    return true;
}

static inline int32_t cells_at_level(const octree *tree, int level) {
    return tree->level_starts[level + 1] - tree->level_starts[level] - 1;
}

static inline int32_t points_in_cell(const octree *tree, int32_t cell) {
    return tree->cells[cell].last_point - tree->cells[cell].first_point;
}

static inline bool is_leaf(const octree *tree, int32_t cell) {
    return tree->cells[cell].first_child == tree->cells[cell + 1].first_child;
}

static inline double cell_spacing(const octree *tree, int32_t cell) {
    return tree->spacings ? tree->cell_spacings[cell] : 1;
}

static inline double cell_side(const tree_frame *frame, int level) {
    return frame->side / (double)(1 << level);
}

static inline void cell_center(const octree *tree, int level, int32_t cell, double center[3]) {
    const double side = cell_side(&tree->frame, level);
    for (int k = 0; k < 3; k++) {
        center[k] = tree->frame.origin[k] + (tree->cells[cell].index[k] + 0.5) * side;
    }
}

/* A name is the same in all trees of one frame. Names sort cells as the curve does, each before those within it. */
enum { NAME_LEVEL_BITS = 5 };

static inline uint64_t name_of_cell(const octree *tree, int level, int32_t cell) {
    const int32_t *index = tree->cells[cell].index;
    const uint64_t key = morton_key((uint32_t)index[0], (uint32_t)index[1], (uint32_t)index[2]);
    return key << (3 * (MAX_TREE_DEPTH - level) + NAME_LEVEL_BITS) | (uint64_t)level;
}

static inline int level_in_name(uint64_t name) {
    return (int)(name & ((1 << NAME_LEVEL_BITS) - 1));
}

/* Which of its parent's children the cell of this level is that holds the named one: a bit for each axis, x lowest. */
static inline int octant_in_name(uint64_t name, int level) {
    return (int)(name >> (3 * (MAX_TREE_DEPTH - level) + NAME_LEVEL_BITS) & 7);
}

#endif
