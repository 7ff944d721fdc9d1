/* Sets of cubic cells, kept as bit masks of 4 x 4 x 4 cells in a hash table, so that their cost follows their size. */
#ifndef BYW_QUADRATURE_LEVELS_CELLS_H
#define BYW_QUADRATURE_LEVELS_CELLS_H

#include "base/error.h"
#include "quadrature/search/morton.h"
#include "ranks/ranks.h"

/* Indices of cells run from 0 to twice this. A cell's bit in its tile is x + 4 y + 16 z. */
enum { TILE_SIDE = 4, MIDDLE_CELL = TILE_SIDE << (MORTON_BITS - 1) };

/* It starts zeroed, and needs bywi_cells_clear after a failure too. */
typedef struct {
    int64_t count, capacity; /* of tiles */
    uint64_t *keys, *masks;
    cube_table table;
} cell_set;

static inline uint64_t tile_mask(const cell_set *set, uint64_t key) {
    const int32_t tile = set->count > 0 ? find_cube(&set->table, key, 0) : -1;
    return tile < 0 ? 0 : set->masks[tile];
}

static inline bool has_cell(const cell_set *set, const uint32_t cell[3]) {
    const unsigned bit = cell[0] % TILE_SIDE + TILE_SIDE * (cell[1] % TILE_SIDE + TILE_SIDE * (cell[2] % TILE_SIDE));
    return tile_mask(set, morton_key(cell[0] / TILE_SIDE, cell[1] / TILE_SIDE, cell[2] / TILE_SIDE)) >> bit & 1;
}

byw_status bywi_cells_add_tile(cell_set *set, uint64_t key, uint64_t mask);
/* Both corners are included. */
byw_status bywi_cells_add_box(cell_set *set, const uint32_t lower[3], const uint32_t upper[3]);
byw_status bywi_cells_add_set(cell_set *set, const cell_set *more);
/* Adds the cells of the other ranks' sets. */
byw_status bywi_cells_unite(const rank_group *ranks, cell_set *set);
/* Adds the cells that hold those of `fine`, which are half as wide. The two agree at the corner of MIDDLE_CELL. */
byw_status bywi_cells_add_finer(cell_set *set, const cell_set *fine);

/* Each moves the boundary by about one cell. The steps 1 to n, in any order, move it by n cells in every direction, to
 * within 15%. */
byw_status bywi_cells_grow(cell_set *set, int step);
byw_status bywi_cells_shrink(cell_set *set, int step);

void bywi_cells_clear(cell_set *set);

#endif
