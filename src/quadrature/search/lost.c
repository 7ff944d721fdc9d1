/* Each point that is known to be inside must have an inside node or a root beside it. Where none are known, a lost body
 * shows as a pit in the magnitude of the lattice's values, at whose bottom the level set has the other sign. */
#include "quadrature/search/lost.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "surface/jet.h"

#include <string.h>

typedef struct {
    lost_part part;
    int64_t inner_point; /* 0 for a pit */
} loss;

typedef struct {
    const lattice *grid;
    const band *blocks;
    sheets *found;
    int64_t count;
    loss *losses; /* in this rank's blocks */
    gathering all;
    uint64_t *keys;
    int32_t *order;
} loss_check;

static bool has_root_in(const loss_check *check, int64_t block, const double point[3]) {
    const double reach = 2 * check->grid->spacing;
    for (int64_t i = check->blocks->starts[3 * block]; i < check->blocks->starts[3 * block + 3]; i++) {
        const root *near = &check->found->roots[i];
        if (near->found && squared_distance3(near->point, point) < reach * reach) {
            return true;
        }
    }
    return false;
}

/* In the block of this key, or in one beside it. */
static bool has_root_around(const loss_check *check, uint64_t key, const double point[3]) {
    for (int turn = 0; turn < AROUND; turn++) {
        const int64_t other = find_cube(&check->blocks->table, morton_around(key, (OWN_CUBE + turn) % AROUND), 0);
        if (other >= 0 && has_root_in(check, other, point)) {
            return true;
        }
    }
    return false;
}

/* The key of the block that holds the node nearest to a point. *node receives its place in the block. */
static uint64_t key_at(const lattice *grid, const double point[3], int *node) {
    uint32_t indices[3];
    *node = 0;
    for (int k = 2; k >= 0; k--) {
        const uint32_t nearest = (uint32_t)lround(lattice_place(grid, k, point[k]));
        indices[k] = nearest / BLOCK_SIDE;
        *node = BLOCK_SIDE * *node + (int)(nearest % BLOCK_SIDE);
    }
    return morton_key(indices[0], indices[1], indices[2]);
}

/* A point inside is accounted for if its nearest node is inside too, or if there is a root close by. One in
 * another rank's block is that rank's to check. */
static bool is_accounted_for(const loss_check *check, const double point[3]) {
    const band *blocks = check->blocks;
    int node = 0;
    const uint64_t key = key_at(check->grid, point, &node);
    const int64_t block = find_cube(&blocks->table, key, 0);
    if (block < 0 || block >= blocks->count || values_of_block(blocks, block)[node] < 0) {
        return true;
    }
    return has_root_around(check, key, point);
}

/* A part that lies mostly in another level's share is that level's to find. */
static byw_status add_lost(loss_check *check, const lost_part *lost, int64_t inner_point) {
    const lattice *grid = check->grid;
    if (grid->is_adaptive && bywi_blend_at(grid->regions, grid->level, lost->point).share < 0.4) {
        return BYW_OK;
    }
    /* The list doubles at each power of two. */
    if ((check->count & (check->count - 1)) == 0) {
        BYWI_TRY(BYWI_RESIZE(check->losses, check->count, 2 * check->count + 1));
    }
    check->losses[check->count++] = (loss){.part = *lost, .inner_point = inner_point};
    return BYW_OK;
}

static byw_status check_inner_points(void *context, void *workspace, int64_t first, int64_t end) {
    (void)workspace;
    loss_check *check = context;
    for (int64_t i = first; i < end; i++) {
        const double *point = check->grid->surface->inner_points + 3 * i;
        if (is_accounted_for(check, point)) {
            continue;
        }
        if (!check->grid->is_adaptive) {
            return BYWI_FAIL(BYW_ERROR_SURFACE,
                             "the body around (%.6g, %.6g, %.6g) is too small to get nodes at spacing %g; use a "
                             "smaller spacing, or leave it out",
                             point[0], point[1], point[2], check->grid->spacing);
        }
        BYWI_TRY(add_lost(
            check, &(lost_part){.point = {point[0], point[1], point[2]}, .radius = check->grid->spacing / 4}, i));
    }
    return BYW_OK;
}

/* A compass search for the least value of the level set times `sign`, which is `value` at the start, lost->point. Sets
 * lost->radius if that value is negative. It asks for values alone, since a gradient may not exist there. */
static byw_status descend_pit(const lattice *grid, double sign, double value, lost_part *lost) {
    enum { WAYS = 6, MAX_STEPS = 60 };
    const double start[3] = {lost->point[0], lost->point[1], lost->point[2]};
    const double reach = 1.5 * grid->spacing;
    double step = grid->spacing / 2;
    for (int steps = 0; steps < MAX_STEPS && step > 1e-4 * grid->spacing; steps++) {
        double points[WAYS][3], values[WAYS];
        for (int way = 0; way < WAYS; way++) {
            memcpy(points[way], lost->point, sizeof lost->point);
            points[way][way / 2] += way % 2 ? step : -step;
            clamp_to_box(grid->surface, points[way]);
        }
        BYWI_TRY(grid->surface->kind->values(grid->surface, WAYS, points[0], values));
        int best = -1;
        double lowest = value, highest = value;
        for (int way = 0; way < WAYS; way++) {
            /* A valley may lead far off, along a needle or into a body that has its nodes. */
            if (sign * values[way] < lowest && squared_distance3(points[way], start) < reach * reach) {
                lowest = sign * values[way];
                best = way;
            }
            highest = larger(highest, sign * values[way]);
        }
        if (best >= 0) {
            value = lowest;
            memcpy(lost->point, points[best], sizeof lost->point);
        } else if (highest < 0 || 0.6 * value > highest - value) {
            break; /* the step fits within the body, or the pit is too shallow to reach zero */
        } else {
            step /= 2;
        }
    }
    lost->radius = value < 0 ? step : 0;
    return BYW_OK;
}

/* Whether the lattice's values dip at a node along two axes or more. Along the third may lie a needle. */
static bool is_pit(const block_row rows[3], const edge_marks marks[3], const int node[3], double value) {
    int dips = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int bit = edge_bit(axis, node);
        /* A dip marks the edges on both sides of its node. */
        dips += (marks[axis].dips >> bit & 1) && fabs(value) <= fabs(value_by_edge(&rows[axis], axis, bit, 1));
    }
    return dips >= 2;
}

static byw_status search_block(const loss_check *check, int64_t block, lost_part *lost) {
    const band *blocks = check->blocks;
    const block_row rows[3] = {bywi_blocks_get_row(blocks, block, 0), bywi_blocks_get_row(blocks, block, 1),
                               bywi_blocks_get_row(blocks, block, 2)};
    int32_t indices[3];
    morton_indices(blocks->keys[block], indices);
    for (int place = 0; place < BLOCK_NODES && lost->radius == 0; place++) {
        const int node[3] = {place % BLOCK_SIDE, place / BLOCK_SIDE % BLOCK_SIDE, place / BLOCK_LINES};
        const double value = values_of_block(blocks, block)[place];
        if (!is_pit(rows, blocks->marks[block], node, value)) {
            continue;
        }
        for (int k = 0; k < 3; k++) {
            lost->point[k] = lattice_coordinate(check->grid, k, BLOCK_SIDE * indices[k] + node[k]);
        }
        if (!has_root_around(check, blocks->keys[block], lost->point)) {
            BYWI_TRY(descend_pit(check->grid, value < 0 ? -1 : 1, fabs(value), lost));
        }
        if (lost->radius > 0 && has_root_around(check, key_at(check->grid, lost->point, &(int){0}), lost->point)) {
            lost->radius = 0;
        }
    }
    return BYW_OK;
}

static byw_status check_own_blocks(loss_check *check) {
    const lattice *grid = check->grid;
    const band *blocks = check->blocks;
    const int64_t inner_count = grid->surface->inner_count;
    if (inner_count > 0) {
        return grid->is_adaptive ? check_inner_points(check, NULL, 0, inner_count)
                                 : bywi_run_batches(&(batch_loop){.run = check_inner_points, .batch_size = 1024},
                                                    grid->options, inner_count, check);
    }
    for (int64_t block = 0; block < blocks->count && (grid->is_adaptive || check->count == 0); block++) {
        const edge_marks *marks = blocks->marks[block];
        lost_part lost = {0};
        if ((marks[0].dips != 0) + (marks[1].dips != 0) + (marks[2].dips != 0) >= 2) {
            BYWI_TRY(search_block(check, block, &lost));
        }
        BYWI_TRY(lost.radius > 0 ? add_lost(check, &lost, 0) : BYW_OK);
    }
    return BYW_OK;
}

/* In the order of the inner points, or else of the blocks. */
static byw_status gather_losses(loss_check *check) {
    BYWI_TRY(bywi_gather(check->blocks->land.ranks, check->count, sizeof *check->losses, check->losses, &check->all));
    const loss *all = check->all.items;
    const int64_t count = check->grid->is_adaptive ? check->all.count : min_int64(check->all.count, 1);
    if (count == 0) {
        return BYW_OK;
    }
    sheets *found = check->found;
    BYWI_TRY(BYWI_ALLOCATE(check->keys, count));
    BYWI_TRY(BYWI_ALLOCATE(check->order, count));
    BYWI_TRY(BYWI_RESIZE(found->lost, found->lost_count, found->lost_count + count));
    for (int64_t i = 0; i < count; i++) {
        check->keys[i] = (uint64_t)all[i].inner_point;
    }
    BYWI_TRY(bywi_sort_keys(count, check->keys, check->order, 1));
    for (int64_t i = 0; i < count; i++) {
        found->lost[found->lost_count++] = all[check->order[i]].part;
    }
    return BYW_OK;
}

byw_status bywi_find_lost(const lattice *grid, const band *blocks, sheets *found) {
    loss_check check = {.grid = grid, .blocks = blocks, .found = found};
    byw_status status = check_own_blocks(&check);
    status = status == BYW_OK ? gather_losses(&check) : status;
    free(check.losses);
    bywi_gathering_free(&check.all);
    free(check.keys);
    free(check.order);
    return status;
}
