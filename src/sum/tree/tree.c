/* Builds an octree by sorting points along a space-filling curve. */
#include "sum/tree/tree.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"

#include <string.h>

enum { GRAIN = 8192, LEVELS = MAX_TREE_DEPTH + 1 };

tree_frame bywi_tree_frame(const bounds *box, double leaf_side, double coarsest) {
    /* Users' points lie on lattices and planes of symmetry. Were those the cells' faces, expansions would converge at
     * their slowest for many points at once, so the cells are moved by unrelated fractions. */
    static const double shifts[3] = {0.4142135623730951, -0.2679491924311228, 0.2360679774997897};
    double extent = 0;
    for (int k = 0; k < 3; k++) {
        extent = larger(extent, box->upper[k] - box->lower[k]);
    }
    tree_frame frame = {.side = leaf_side, .depth = SOURCE_LEVEL};
    while (frame.side < extent + leaf_side) {
        frame.side *= 2;
        frame.depth += frame.depth < MAX_TREE_DEPTH;
    }
    for (int k = 0; k < 3; k++) {
        const double slack = frame.side - (box->upper[k] - box->lower[k]);
        frame.origin[k] = box->lower[k] - slack * (0.5 + shifts[k]) - frame.side;
    }
    frame.side *= 1 << SOURCE_LEVEL;
    frame.coarse_depth = frame.depth;
    while (frame.coarse_depth > SOURCE_LEVEL && cell_side(&frame, frame.coarse_depth - 1) <= leaf_side * coarsest) {
        frame.coarse_depth--;
    }
    /* The most that a plane's lattice puts in a leaf. */
    frame.leaf_points = (int)(2.2 * leaf_side * leaf_side);
    return frame;
}

typedef struct {
    octree *tree;
    const double *given, *center;
    double unit;
    uint64_t *keys;
    uint8_t *leaf_levels;          /* for each point; NULL if all are the frame's depth */
    int32_t (*next_cells)[LEVELS]; /* for each chunk and level: its count of cells, then its first cell */
    int level;
} tree_builder;

static uint64_t outer_key(const tree_frame *frame) {
    return UINT64_C(1) << 3 * (frame->depth + ORDER_LEVELS);
}

static void scale_point(const tree_builder *builder, int64_t index, double point[3]) {
    for (int k = 0; k < 3; k++) {
        point[k] = (builder->given[3 * index + k] - builder->center[k]) / builder->unit;
    }
}

static void make_keys(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const tree_builder *builder = context;
    const tree_frame frame = builder->tree->frame;
    for (int64_t i = first; i < last; i++) {
        double point[3];
        uint32_t place[3];
        scale_point(builder, i, point);
        builder->keys[i] =
            find_place(&frame, point, place) ? morton_key(place[0], place[1], place[2]) : outer_key(&frame);
    }
}

/* The coarsest level at which point i starts a cell; past the depth if it starts none. */
static int first_new_level(const tree_builder *builder, int64_t i) {
    const octree *tree = builder->tree;
    if (i == 0 && tree->inner_count > 0) {
        return 0;
    }
    if (i >= tree->inner_count || builder->keys[i] == builder->keys[i - 1]) {
        return LEVELS;
    }
    const int highest_bit = 63 - __builtin_clzll(builder->keys[i] ^ builder->keys[i - 1]);
    return tree->frame.depth + ORDER_LEVELS - highest_bit / 3;
}

static int leaf_level_of(const tree_builder *builder, int64_t i) {
    return builder->leaf_levels ? builder->leaf_levels[i] : builder->tree->frame.depth;
}

/* Goes from leaf to leaf, in the order of the points. */
static void find_leaf_levels(const tree_builder *builder) {
    const octree *tree = builder->tree;
    const tree_frame *frame = &tree->frame;
    for (int64_t first = 0, last = 0; first < tree->inner_count; first = last) {
        int level = (int)max_int64(first_new_level(builder, first), frame->coarse_depth);
        for (last = tree->inner_count;; level++) {
            const int shift = 3 * (frame->depth + ORDER_LEVELS - level);
            last = first_key_from(builder->keys, first, last, ((builder->keys[first] >> shift) + 1) << shift);
            if (level == frame->depth || last - first <= frame->leaf_points) {
                break;
            }
        }
        memset(builder->leaf_levels + first, level, (size_t)(last - first));
    }
}

static void gather_and_count(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const tree_builder *builder = context;
    octree *tree = builder->tree;
    int32_t counts[LEVELS] = {0};
    for (int64_t i = first; i < last; i++) {
        scale_point(builder, tree->order[i], tree->points + 3 * i);
        for (int level = first_new_level(builder, i); level <= leaf_level_of(builder, i); level++) {
            counts[level]++;
        }
    }
    memcpy(builder->next_cells[first / GRAIN], counts, sizeof counts);
}

static void make_cells(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const tree_builder *builder = context;
    octree *tree = builder->tree;
    const int depth = tree->frame.depth;
    int32_t *next = builder->next_cells[first / GRAIN];
    for (int64_t i = first; i < last; i++) {
        const int leaf_level = leaf_level_of(builder, i);
        for (int level = first_new_level(builder, i); level <= leaf_level; level++) {
            tree_cell *cell = &tree->cells[next[level]++];
            cell->first_point = (int32_t)i;
            cell->first_child = level < depth ? next[level + 1] : 0;
            uint32_t place[3] = {0};
            (void)find_place(&tree->frame, tree->points + 3 * i, place);
            for (int k = 0; k < 3; k++) {
                cell->index[k] = (int32_t)(place[k] >> (depth + ORDER_LEVELS - level));
            }
        }
        /* The cells that the next point leaves may have started in another thread's chunk. */
        const int left = i + 1 < tree->inner_count ? first_new_level(builder, i + 1)
                         : i < tree->inner_count   ? 0
                                                   : LEVELS;
        for (int level = left; level <= leaf_level; level++) {
            tree->cells[next[level] - 1].last_point = (int32_t)i + 1;
        }
    }
}

static byw_status build(tree_builder *builder, int threads) {
    octree *tree = builder->tree;
    const int64_t chunks = (tree->count + GRAIN - 1) / GRAIN;
    const int depth = tree->frame.depth;
    BYWI_TRY(BYWI_ALLOCATE(builder->keys, tree->count));
    BYWI_TRY(BYWI_ALLOCATE(builder->next_cells, chunks));
    BYWI_TRY(BYWI_ALLOCATE(tree->order, tree->count));
    bywi_for_chunks(threads, tree->count, GRAIN, make_keys, builder);
    BYWI_TRY(bywi_sort_keys(tree->count, builder->keys, tree->order, threads));
    tree->inner_count = first_key_from(builder->keys, 0, tree->count, outer_key(&tree->frame));
    if (tree->frame.coarse_depth < depth) {
        BYWI_TRY(BYWI_ALLOCATE_ZEROED(builder->leaf_levels, tree->count));
        find_leaf_levels(builder);
    }
    BYWI_TRY(BYWI_ALLOCATE(tree->points, 3 * tree->count));
    bywi_for_chunks(threads, tree->count, GRAIN, gather_and_count, builder);

    int64_t total = 0;
    for (int level = 0; level <= depth; level++) {
        for (int64_t chunk = 0; chunk < chunks; chunk++) {
            const int32_t count = builder->next_cells[chunk][level];
            builder->next_cells[chunk][level] = (int32_t)total;
            total += count;
        }
        if (++total > INT32_MAX) {
            return BYWI_FAIL(BYW_ERROR_LIMIT, "the points need more than 2^31 tree cells; use fewer at a time");
        }
        tree->level_starts[level + 1] = (int32_t)total;
    }
    BYWI_TRY(BYWI_ALLOCATE(tree->cells, total));
    bywi_for_chunks(threads, tree->count, GRAIN, make_cells, builder);
    for (int level = 0; level <= depth; level++) {
        tree->cells[tree->level_starts[level + 1] - 1] =
            (tree_cell){.first_child = level < depth ? tree->level_starts[level + 2] - 1 : 0};
    }
    return BYW_OK;
}

byw_status bywi_tree_build(const tree_frame *frame, int64_t count, const double *points, const double center[3],
                           double unit, int threads, octree *tree) {
    *tree = (octree){.frame = *frame, .count = count};
    tree_builder builder = {.tree = tree, .given = points, .center = center, .unit = unit};
    const byw_status status = build(&builder, threads);
    free(builder.keys);
    free(builder.leaf_levels);
    free(builder.next_cells);
    if (status != BYW_OK) {
        bywi_tree_free(tree);
    }
    return status;
}

static void find_extents(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const tree_builder *builder = context;
    octree *tree = builder->tree;
    const int64_t start = tree->level_starts[builder->level];
    for (int64_t at = start + first; at < start + last; at++) {
        tree_cell *cell = &tree->cells[at];
        bounds box = empty_bounds();
        double spacing = 0;
        cell->height = 0;
        for (int64_t i = cell->first_point; is_leaf(tree, (int32_t)at) && i < cell->last_point; i++) {
            widen_bounds(&box, tree->points + 3 * i, tree->points + 3 * i);
            spacing = tree->spacings ? larger(spacing, tree->spacings[i]) : 1;
        }
        for (int32_t child = cell[0].first_child; child < cell[1].first_child; child++) {
            widen_bounds(&box, tree->extents[child].lower, tree->extents[child].upper);
            spacing = larger(spacing, cell_spacing(tree, child));
            cell->height = (int32_t)max_int64(cell->height, tree->cells[child].height + 1);
        }
        tree->extents[at] = box;
        if (tree->spacings) {
            tree->cell_spacings[at] = spacing;
        }
    }
}

byw_status bywi_tree_add_extents(octree *tree, int threads) {
    BYWI_TRY(BYWI_ALLOCATE(tree->extents, tree->level_starts[tree->frame.depth + 1]));
    if (tree->spacings) {
        BYWI_TRY(BYWI_ALLOCATE(tree->cell_spacings, tree->level_starts[tree->frame.depth + 1]));
    }
    /* A rank may hold no points. A search then ends at the entry in the root's place. */
    tree->extents[0] = empty_bounds();
    if (tree->spacings) {
        tree->cell_spacings[0] = 1;
    }
    tree_builder builder = {.tree = tree};
    for (builder.level = tree->frame.depth; builder.level >= 0; builder.level--) {
        bywi_for_chunks(threads, cells_at_level(tree, builder.level), 512, find_extents, &builder);
    }
    return BYW_OK;
}

void bywi_tree_free(octree *tree) {
    free(tree->points);
    free(tree->order);
    free(tree->cells);
    free(tree->extents);
    free(tree->spacings);
    free(tree->cell_spacings);
    *tree = (octree){0};
}
