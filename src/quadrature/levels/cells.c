/* Adding to a set of cells, and moving its boundary, a tile at a time. */
#include "quadrature/levels/cells.h"

#include "base/memory.h"
#include "base/vector3.h"

#include <string.h>

/* For each axis, the cells of a tile's lowest layer, and the step between the bits of neighbours. */
static const uint64_t lowest_layer[3] = {UINT64_C(0x1111111111111111), UINT64_C(0x000f000f000f000f), UINT64_C(0xffff)};
static const int strides[3] = {1, TILE_SIDE, TILE_SIDE *TILE_SIDE};

byw_status bywi_cells_add_tile(cell_set *set, uint64_t key, uint64_t mask) {
    if (mask == 0) {
        return BYW_OK;
    }
    const int32_t tile = set->count > 0 ? find_cube(&set->table, key, 0) : -1;
    if (tile >= 0) {
        set->masks[tile] |= mask;
        return BYW_OK;
    }
    if (set->count == set->capacity) {
        const int64_t capacity = 2 * set->capacity + 64;
        BYWI_TRY(BYWI_RESIZE(set->masks, set->count, capacity));
        BYWI_TRY(BYWI_RESIZE(set->keys, set->count, capacity));
        BYWI_TRY(bywi_cube_table_fill(&set->table, set->keys, NULL, set->count, capacity, 1));
        set->capacity = capacity;
    }
    set->keys[set->count] = key;
    set->masks[set->count] = mask;
    bywi_cube_table_enter(&set->table, (int32_t)set->count++);
    return BYW_OK;
}

/* The cells of a tile whose index along the axis is from lower to upper. */
static uint64_t slab_mask(int axis, uint32_t tile, uint32_t lower, uint32_t upper) {
    uint64_t mask = 0;
    for (uint32_t layer = 0; layer < TILE_SIDE; layer++) {
        const uint32_t cell = TILE_SIDE * tile + layer;
        mask |= cell >= lower && cell <= upper ? lowest_layer[axis] << layer * (uint32_t)strides[axis] : 0;
    }
    return mask;
}

byw_status bywi_cells_add_box(cell_set *set, const uint32_t lower[3], const uint32_t upper[3]) {
    for (uint32_t z = lower[2] / TILE_SIDE; z <= upper[2] / TILE_SIDE; z++) {
        for (uint32_t y = lower[1] / TILE_SIDE; y <= upper[1] / TILE_SIDE; y++) {
            const uint64_t rows = slab_mask(2, z, lower[2], upper[2]) & slab_mask(1, y, lower[1], upper[1]);
            for (uint32_t x = lower[0] / TILE_SIDE; x <= upper[0] / TILE_SIDE; x++) {
                BYWI_TRY(bywi_cells_add_tile(set, morton_key(x, y, z), rows & slab_mask(0, x, lower[0], upper[0])));
            }
        }
    }
    return BYW_OK;
}

byw_status bywi_cells_add_set(cell_set *set, const cell_set *more) {
    for (int64_t tile = 0; tile < more->count; tile++) {
        BYWI_TRY(bywi_cells_add_tile(set, more->keys[tile], more->masks[tile]));
    }
    return BYW_OK;
}

byw_status bywi_cells_unite(const rank_group *ranks, cell_set *set) {
    if (!is_shared(ranks)) {
        return BYW_OK;
    }
    gathering keys = {0}, masks = {0};
    byw_status status = bywi_gather(ranks, set->count, sizeof *set->keys, set->keys, &keys);
    status = status == BYW_OK ? bywi_gather(ranks, set->count, sizeof *set->masks, set->masks, &masks) : status;
    if (status == BYW_OK) {
        status = bywi_cells_add_set(set, &(cell_set){.count = keys.count, .keys = keys.items, .masks = masks.items});
    }
    bywi_gathering_free(&keys);
    bywi_gathering_free(&masks);
    return status;
}

byw_status bywi_cells_add_finer(cell_set *set, const cell_set *fine) {
    /* The eight cells in a tile's lowest corner. */
    const uint64_t octant = UINT64_C(0x00330033);
    for (int64_t tile = 0; tile < fine->count; tile++) {
        int32_t at[3];
        morton_indices(fine->keys[tile], at);
        uint64_t mask = 0;
        for (int corner = 0; corner < 8; corner++) {
            const int bit = (corner & 1) * strides[0] + (corner >> 1 & 1) * strides[1] + (corner >> 2) * strides[2];
            mask |= (uint64_t)((fine->masks[tile] >> 2 * bit & octant) != 0) << bit;
        }
        uint32_t parent[3];
        for (int k = 0; k < 3; k++) {
            mask <<= at[k] % 2 * 2 * strides[k];
            parent[k] = (uint32_t)(at[k] + MIDDLE_CELL / TILE_SIDE) / 2;
        }
        BYWI_TRY(bywi_cells_add_tile(set, morton_key(parent[0], parent[1], parent[2]), mask));
    }
    return BYW_OK;
}

/* A step reaches the 6 cells across the faces, or all 26 around. This mixture of the two is closest to a ball. */
static bool reaches_corners(int step) {
    return lround(0.37 * step) > lround(0.37 * (step - 1));
}

/* `before` holds the masks of the first `count` tiles as they were. */
static byw_status grow_along(cell_set *set, int axis, int64_t count, const uint64_t *before) {
    const int across = (TILE_SIDE - 1) * strides[axis];
    const uint64_t low = lowest_layer[axis], high = low << across;
    for (int64_t tile = 0; tile < count; tile++) {
        const uint64_t mask = before[tile];
        set->masks[tile] |= (mask & ~high) << strides[axis] | (mask & ~low) >> strides[axis];
        BYWI_TRY(bywi_cells_add_tile(set, morton_step(set->keys[tile], axis, -1), (mask & low) << across));
        BYWI_TRY(bywi_cells_add_tile(set, morton_step(set->keys[tile], axis, 1), (mask & high) >> across));
    }
    return BYW_OK;
}

static byw_status shrink_along(cell_set *set, int axis, int64_t count, const uint64_t *before) {
    const int across = (TILE_SIDE - 1) * strides[axis];
    const uint64_t low = lowest_layer[axis], high = low << across;
    const cell_set old = {.count = count, .masks = (uint64_t *)before, .table = set->table};
    for (int64_t tile = 0; tile < count; tile++) {
        if (set->masks[tile] != 0) {
            const uint64_t below = tile_mask(&old, morton_step(set->keys[tile], axis, -1));
            const uint64_t above = tile_mask(&old, morton_step(set->keys[tile], axis, 1));
            set->masks[tile] &= ((before[tile] & ~high) << strides[axis] | (below & high) >> across) &
                                ((before[tile] & ~low) >> strides[axis] | (above & low) << across);
        }
    }
    return BYW_OK;
}

typedef byw_status (*axis_move)(cell_set *set, int axis, int64_t count, const uint64_t *before);

static byw_status move_boundary(cell_set *set, int step, axis_move move) {
    uint64_t *before = NULL;
    int64_t count = 0;
    byw_status status = BYW_OK;
    for (int axis = 0; axis < 3 && status == BYW_OK && set->count > 0; axis++) {
        if (axis == 0 || reaches_corners(step)) {
            free(before);
            count = set->count;
            BYWI_TRY(BYWI_ALLOCATE(before, count));
            memcpy(before, set->masks, (size_t)count * sizeof *before);
        }
        status = move(set, axis, count, before);
    }
    free(before);
    return status;
}

byw_status bywi_cells_grow(cell_set *set, int step) {
    return move_boundary(set, step, grow_along);
}

byw_status bywi_cells_shrink(cell_set *set, int step) {
    return move_boundary(set, step, shrink_along);
}

void bywi_cells_clear(cell_set *set) {
    free(set->keys);
    free(set->masks);
    free(set->table.entries);
    *set = (cell_set){0};
}
