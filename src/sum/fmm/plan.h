/* Which cells act on which: the FMM's geometry.
 *
 * A source cell is a leaf of the FMM once its tree goes on for no more than a chosen number of levels below it. So the
 * leaves follow the density of the sources, and share one level if that is even. A target cell is divided only while it
 * touches a source cell that is, so targets away from the surface cost little however they are spread.
 *
 * Expansions start at a first level. A cell of that level is *remote* from a target unless their parents touch, and
 * then its multipole is evaluated at the target. For a kernel with no length that is the one cell of SOURCE_LEVEL,
 * which is remote only from the targets outside the root. */
#ifndef BYW_SUM_FMM_PLAN_H
#define BYW_SUM_FMM_PLAN_H

#include "base/options.h"
#include "sum/fmm/levels.h"

enum { MAX_NEIGHBOURS = 27 };

/* A target cell that takes part, with the source cells of its level that touch it. The first open_count of those are
 * left to its children, and the others are summed directly. Each part is in the tree's order. */
typedef struct {
    int32_t cell, parent; /* parent is a box of the level above */
    int16_t open_count, neighbour_count;
    int32_t neighbours[MAX_NEIGHBOURS];
} target_box;

/* A few targets of a box that is not divided. A level of -1 means outside the root. */
typedef struct {
    int32_t level, box;
    index_range targets;
} target_tile;

typedef struct {
    const octree *sources, *targets;
    int leaf_height; /* the most levels that the source tree has below a leaf of the FMM */
    int last_level;  /* of any expansion */
    int leaf_level;  /* every source cell above it is divided */
    int first_level; /* of the expansions of a kernel with a length; at most leaf_level */
    double fading;   /* see level_table */
    bool faint, has_length;
    uint64_t far_classes[MAX_TREE_DEPTH + 1]; /* for such a kernel, a bit for each class that a level uses */
    /* The source cells that have a multipole, level after level. A cell's place in this list is its slot. */
    int32_t *expanded;
    int64_t expanded_starts[MAX_TREE_DEPTH + 2];
    int32_t *slots; /* by cell; 0 for those that are not in the list, as for the root */
    target_box *boxes[MAX_TREE_DEPTH + 1];
    int64_t box_starts[MAX_TREE_DEPTH + 2]; /* numbers the boxes of all levels in one row */
    int64_t tile_count;
    target_tile *tiles;
    double plain_pairs, translations;
    double far_cost, cost; /* in cycles: without and with the plain pairs */
} fmm_plan;

/* Picks the leaf height of least cost, and the first level too unless the ranks have agreed on it. The sources have
 * their heights. After a failure the plan still needs bywi_fmm_plan_free. */
byw_status bywi_fmm_plan(const octree *sources, const octree *targets, const level_table *levels, int threads,
                         fmm_plan *plan);
void bywi_fmm_plan_free(fmm_plan *plan);
/* The targets that end in the box of this number. The number after the last stands for those outside the root. */
target_tile bywi_fmm_whole_tile(const fmm_plan *plan, int64_t number);

/* starts numbers the items of all levels in one row, as box_starts does. */
static inline int level_in(const fmm_plan *plan, const int64_t *starts, int64_t number) {
    int level = plan->last_level;
    while (number < starts[level]) {
        level--;
    }
    return level;
}

static inline bool is_divided(const fmm_plan *plan, int level, int32_t source_cell) {
    const octree *tree = plan->sources;
    return level < plan->leaf_level || tree->cells[source_cell].height > plan->leaf_height ||
           (tree->opened && tree->opened[source_cell]);
}

static inline bool cells_touch(const tree_cell *a, const tree_cell *b) {
    return ((unsigned)(a->index[0] - b->index[0] + 1) <= 2) & ((unsigned)(a->index[1] - b->index[1] + 1) <= 2) &
           ((unsigned)(a->index[2] - b->index[2] + 1) <= 2);
}

/* The source cell is of the first level. */
static inline bool is_remote(const fmm_plan *plan, int first_level, const target_tile *tile, int32_t source_cell) {
    if (tile->level < first_level) {
        return true;
    }
    tree_cell source = plan->sources->cells[source_cell];
    tree_cell target = plan->targets->cells[plan->boxes[tile->level][tile->box].cell];
    for (int k = 0; k < 3; k++) {
        source.index[k] >>= 1;
        target.index[k] >>= tile->level - first_level + 1;
    }
    return !cells_touch(&source, &target);
}

/* The fitted constants with which a plan's work is counted. */
typedef struct {
    int range_overhead;         /* starting a range of the plain sum costs as much as this many sources */
    double moves_per_cell;      /* what a cell costs beside its far translations, counted in those */
    double neighbours_per_leaf; /* on a surface: the cells that touch a leaf, itself included */
    double translations_per_leaf;
} plan_fit;

extern const plan_fit bywi_plan_fit;

#endif
