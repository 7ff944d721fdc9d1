/* The cells that hold a run of points are a run within each level. */
#include "sum/tree/slice.h"

#include "base/memory.h"

static int32_t clamp(int32_t value, int32_t lowest, int32_t highest) {
    return value < lowest ? lowest : value > highest ? highest : value;
}

byw_status bywi_tree_slice(const octree *tree, int32_t first, int32_t last, octree *slice) {
    const int depth = tree->frame.depth;
    *slice = (octree){.frame = tree->frame,
                      .count = last - first,
                      .inner_count = last - first,
                      .points = tree->points + 3 * (int64_t)first,
                      .order = tree->order + first};
    int32_t from[MAX_TREE_DEPTH + 2] = {0}, to[MAX_TREE_DEPTH + 2] = {0};
    for (int level = 0; level <= depth; level++) {
        const int32_t end = tree->level_starts[level] + cells_at_level(tree, level);
        for (from[level] = tree->level_starts[level];
             from[level] < end && tree->cells[from[level]].last_point <= first;) {
            from[level]++;
        }
        for (to[level] = from[level]; first < last && to[level] < end && tree->cells[to[level]].first_point < last;) {
            to[level]++;
        }
        slice->level_starts[level + 1] = slice->level_starts[level] + to[level] - from[level] + 1;
    }
    BYWI_TRY(BYWI_ALLOCATE(slice->cells, slice->level_starts[depth + 1]));
    tree_cell *next = slice->cells;
    for (int level = 0; level <= depth; level++) {
        for (int32_t at = from[level]; at <= to[level]; at++, next++) {
            *next = tree->cells[at];
            next->first_point = clamp(next->first_point, first, last) - first;
            next->last_point = clamp(next->last_point, first, last) - first;
            const int32_t child =
                at < to[level] ? clamp(next->first_child, from[level + 1], to[level + 1]) : to[level + 1];
            next->first_child = slice->level_starts[level + 1] + child - from[level + 1];
        }
    }
    return BYW_OK;
}
