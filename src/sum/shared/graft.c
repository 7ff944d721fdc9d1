/* Sends the far cells' names, and merges those that arrive with the tree's cells, a level at a time. */
#include "sum/shared/graft.h"

#include "base/memory.h"
#include "ranks/route.h"

typedef struct {
    const octree *old;
    graft *made;
    int least_level;
    uint64_t *exported, *imported; /* names; the second in the tree's order */
    int64_t export_count, export_capacity;
    int64_t count, capacity; /* of the new cells */
    int32_t *old_cells;      /* for each of them, or -1 */
} grafting;

static int octant_of(const tree_cell *cell) {
    return (cell->index[0] & 1) | (cell->index[1] & 1) << 1 | (cell->index[2] & 1) << 2;
}

/* The tree has that cell. Those above it are marked in `opened`, unless that is NULL. */
static int32_t find_named(const octree *tree, uint64_t name, bool *opened) {
    int32_t at = 0;
    for (int level = 1; level <= level_in_name(name); level++) {
        if (opened) {
            opened[at] = true;
        }
        for (at = tree->cells[at].first_child; octant_of(&tree->cells[at]) != octant_in_name(name, level);) {
            at++;
        }
    }
    return at;
}

static byw_status list_exports(grafting *job, int level, int32_t at) {
    const tree_cell *cell = &job->old->cells[at];
    index_range home = {.last = cell->first_point};
    for (int32_t child = cell[0].first_child; level < job->least_level && child < cell[1].first_child; child++) {
        BYWI_TRY(list_exports(job, level + 1, child));
    }
    if (level < job->least_level || !next_home_run(job->made->share, job->old, cell->last_point, &home)) {
        return BYW_OK;
    }
    if (job->export_count == job->export_capacity) {
        BYWI_TRY(BYWI_RESIZE(job->exported, job->export_count, 2 * job->export_capacity + 256));
        job->export_capacity = 2 * job->export_capacity + 256;
    }
    job->exported[job->export_count++] = name_of_cell(job->old, level, at);
    return BYW_OK;
}

static byw_status trade_names(grafting *job) {
    graft *made = job->made;
    const source_share *share = made->share;
    const int rank_count = bywi_rank_count(share->ranks);
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(made->exports.starts, rank_count + 1));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(made->imports.starts, rank_count + 1));
    for (int rank = 0; rank < rank_count; rank++) {
        for (int64_t i = share->far_starts[rank]; i < share->far_starts[rank + 1]; i++) {
            const uint64_t name = share->far_cells[i];
            BYWI_TRY(list_exports(job, level_in_name(name), find_named(job->old, name, NULL)));
        }
        made->exports.starts[rank + 1] = job->export_count;
    }
    BYWI_TRY(bywi_trade_starts(share->ranks, made->exports.starts, made->imports.starts));
    BYWI_TRY(BYWI_ALLOCATE(job->imported, import_count(made)));
    BYWI_TRY(BYWI_ALLOCATE(made->import_order, import_count(made)));
    BYWI_TRY(bywi_exchange(share->ranks, sizeof *job->exported, job->exported, made->exports.starts, job->imported,
                           made->imports.starts));
    return bywi_sort_keys(import_count(made), job->imported, made->import_order, 1);
}

static byw_status append_cell(grafting *job, const tree_cell *cell, int32_t old, index_range imports) {
    graft *made = job->made;
    if (job->count == job->capacity) {
        const int64_t capacity = job->capacity + job->old->level_starts[job->old->frame.depth + 1] / 2 + 1024;
        BYWI_TRY(BYWI_RESIZE(made->tree.cells, job->count, capacity));
        BYWI_TRY(BYWI_RESIZE(made->imports_within, job->count, capacity));
        BYWI_TRY(BYWI_RESIZE(job->old_cells, job->count, capacity));
        job->capacity = capacity;
    }
    made->tree.cells[job->count] = *cell;
    made->imports_within[job->count] = imports;
    job->old_cells[job->count++] = old;
    return BYW_OK;
}

static int octant_of_point(const octree *tree, int64_t point, int level) {
    uint32_t place[3] = {0};
    (void)find_place(&tree->frame, tree->points + 3 * point, place);
    return (int)(morton_key(place[0], place[1], place[2]) >> 3 * (tree->frame.depth + ORDER_LEVELS - level) & 7);
}

/* A leaf that has imports below it is divided too. */
static byw_status append_children(grafting *job, int level, int32_t at) {
    const tree_cell parent = job->made->tree.cells[at];
    const octree *old = job->old;
    index_range imports = job->made->imports_within[at];
    for (; imports.first < imports.last && level_in_name(job->imported[imports.first]) == level; imports.first++) {
        job->made->imports.cells[job->made->import_order[imports.first]] = (placed_cell){.level = level, .cell = at};
    }
    const int32_t was = job->old_cells[at];
    int32_t old_child = was < 0 ? 0 : old->cells[was].first_child;
    const int32_t old_end = was < 0 ? 0 : old->cells[was + 1].first_child;
    const bool divides_leaf = old_child == old_end && imports.first < imports.last;
    for (int32_t octant = 0, point = parent.first_point; octant < 8; octant++) {
        const bool is_old = old_child < old_end && octant_of(&old->cells[old_child]) == octant;
        tree_cell child = {.first_point = point,
                           .last_point = point,
                           .index = {2 * parent.index[0] + (octant & 1), 2 * parent.index[1] + (octant >> 1 & 1),
                                     2 * parent.index[2] + (octant >> 2)},
                           .height = (int32_t)max_int64(old->frame.coarse_depth - level - 1, 0)};
        child = is_old ? old->cells[old_child] : child;
        while (divides_leaf && child.last_point < parent.last_point &&
               octant_of_point(old, child.last_point, level + 1) == octant) {
            child.last_point++;
        }
        index_range own = {.first = imports.first, .last = imports.first};
        while (own.last < imports.last && octant_in_name(job->imported[own.last], level + 1) == octant) {
            own.last++;
        }
        if (child.last_point > point || own.last > own.first) {
            BYWI_TRY(append_cell(job, &child, is_old ? old_child++ : -1, own));
        }
        point = child.last_point;
        imports.first = own.last;
    }
    return BYW_OK;
}

static byw_status merge_levels(grafting *job) {
    const octree *old = job->old;
    octree *tree = &job->made->tree;
    *tree = (octree){.frame = old->frame,
                     .count = old->count,
                     .inner_count = old->count,
                     .points = old->points,
                     .order = old->order};
    const tree_cell root = {.last_point = (int32_t)old->count,
                            .height = old->count > 0 ? old->cells[0].height : old->frame.coarse_depth};
    BYWI_TRY(append_cell(job, &root, old->count > 0 ? 0 : -1,
                         (index_range){.first = 0, .last = (int32_t)import_count(job->made)}));
    for (int level = 0; level <= old->frame.depth; level++) {
        BYWI_TRY(append_cell(job, &(tree_cell){0}, -1, (index_range){0}));
        const int32_t end = tree->level_starts[level + 1] = (int32_t)job->count;
        for (int32_t at = tree->level_starts[level]; at < end; at++) {
            tree->cells[at].first_child = (int32_t)job->count;
            BYWI_TRY(at + 1 < end ? append_children(job, level, at) : BYW_OK);
        }
    }
    return BYW_OK;
}

static void find_contents(const graft *made, int64_t count) {
    const octree *tree = &made->tree;
    for (int32_t at = (int32_t)count - 2; at >= 0; at--) {
        const tree_cell *cell = &tree->cells[at];
        const bool has_points = cell->first_point < cell->last_point;
        for (int32_t child = cell[0].first_child; has_points && child < cell[1].first_child; child++) {
            made->contents[at] |= made->contents[child];
        }
        for (int64_t i = cell->first_point; is_leaf(tree, at) && i < cell->last_point; i++) {
            made->contents[at] |= is_at_home(made->share, tree, i) ? HOLDS_HOME : HOLDS_GHOSTS;
        }
    }
}

static byw_status build(grafting *job) {
    graft *made = job->made;
    BYWI_TRY(trade_names(job));
    BYWI_TRY(BYWI_ALLOCATE(made->exports.cells, job->export_count));
    BYWI_TRY(BYWI_ALLOCATE(made->imports.cells, import_count(made)));
    BYWI_TRY(merge_levels(job));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(made->tree.opened, job->count));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(made->contents, job->count));
    find_contents(made, job->count);
    octree *tree = &made->tree;
    for (int64_t i = 0; i < import_count(made); i++) {
        (void)find_named(tree, job->imported[i], tree->opened);
        tree->far_depth = (int)max_int64(tree->far_depth, level_in_name(job->imported[i]));
    }
    for (int64_t i = 0; i < job->export_count; i++) {
        const uint64_t name = job->exported[i];
        made->exports.cells[i] = (placed_cell){.level = level_in_name(name), .cell = find_named(tree, name, NULL)};
        tree->far_depth = (int)max_int64(tree->far_depth, level_in_name(name));
    }
    return BYW_OK;
}

byw_status bywi_graft_make(const octree *sources, const source_share *share, int least_level, graft *made) {
    made->share = share;
    grafting job = {.old = sources, .made = made, .least_level = least_level};
    const byw_status status = build(&job);
    free(job.exported);
    free(job.imported);
    free(job.old_cells);
    return status;
}

void bywi_graft_free(graft *made) {
    free(made->tree.cells);
    free(made->tree.opened);
    free(made->contents);
    free(made->exports.cells);
    free(made->exports.starts);
    free(made->imports.cells);
    free(made->imports.starts);
    free(made->import_order);
    free(made->imports_within);
    *made = (graft){0};
}

double bywi_graft_bytes(const graft *made) {
    return (double)(sizeof(tree_cell) + sizeof(index_range)) * made->tree.level_starts[made->tree.frame.depth + 1];
}
