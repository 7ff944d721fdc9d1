/* Building the band: from the hints of a kind that has them, or by following the surface from seeds. */
#include "quadrature/search/band.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <string.h>

enum { BLOCKS_A_BATCH = 64 };

typedef struct {
    const lattice *grid;
    const uint64_t *keys;
    double (*values)[BLOCK_NODES];
} sampling;

typedef double block_points[BLOCK_NODES][3];

static bool on_face(const byw_surface *surface, const double point[3]) {
    bool touches = false;
    for (int k = 0; k < 3; k++) {
        touches |= point[k] == surface->lower[k] || point[k] == surface->upper[k];
    }
    return touches;
}

/* Returns whether the block touches a face of the box. */
static bool lay_block(const lattice *grid, uint64_t key, double axes[3][BLOCK_SIDE]) {
    int32_t indices[3];
    morton_indices(key, indices);
    bool touches = false;
    for (int k = 0; k < 3; k++) {
        for (int i = 0; i < BLOCK_SIDE; i++) {
            axes[k][i] = lattice_coordinate(grid, k, BLOCK_SIDE * indices[k] + i);
        }
        touches |= axes[k][0] == grid->surface->lower[k] || axes[k][BLOCK_SIDE - 1] == grid->surface->upper[k];
    }
    return touches;
}

static byw_status sample_blocks(void *context, void *workspace, int64_t first, int64_t end) {
    const sampling *job = context;
    const byw_surface *surface = job->grid->surface;
    block_points *points = workspace;
    bool touches = false;
    for (int64_t block = first; block < end; block++) {
        double axes[3][BLOCK_SIDE];
        touches |= lay_block(job->grid, job->keys[block], axes);
        if (surface->kind->block_values) {
            surface->kind->block_values(surface, (const double(*)[BLOCK_SIDE])axes, job->values[block]);
            continue;
        }
#pragma GCC unroll 16
        for (unsigned node = 0; node < BLOCK_NODES; node++) {
            block_point((const double(*)[BLOCK_SIDE])axes, node, points[block - first][node]);
        }
    }
    if (surface->kind->block_values) {
        return BYW_OK;
    }
    /* Asked for by itself, a block is rounded alike on all ranks that hold it. A host gains more from long batches. */
    const int64_t at_once = surface->calls_host ? end - first : 1;
    for (int64_t block = first; block < end; block += at_once) {
        BYWI_TRY(surface->kind->values(surface, BLOCK_NODES * at_once, (double *)(points + (block - first)),
                                       job->values[block]));
    }
    /* The scan saw only every other node of the faces. */
    for (int64_t block = first; touches && !has_hints(surface) && block < end; block++) {
        for (int node = 0; node < BLOCK_NODES; node++) {
            if (job->values[block][node] <= 0 && on_face(surface, points[block - first][node])) {
                return bywi_refuse_face(points[block - first][node]);
            }
        }
    }
    return BYW_OK;
}

/* The blocks from `first` on. */
static byw_status sample(const lattice *grid, const band *blocks, int64_t first) {
    const bool calls_host = grid->surface->calls_host;
    const int size = calls_host ? BLOCKS_A_BATCH : BLOCKS_A_BATCH / 4;
    const batch_loop loop = {.run = sample_blocks,
                             .batch_size = size,
                             .workspace_size = size * sizeof(block_points),
                             .calls_host = calls_host,
                             .stage = first == 0 ? "lattice" : NULL};
    return bywi_run_batches(&loop, grid->options, blocks->held_count - first,
                            &(sampling){.grid = grid, .keys = blocks->keys + first, .values = blocks->values + first});
}

static int64_t block_along(const band *blocks, int64_t block, int axis, int offset) {
    return find_cube(&blocks->table, morton_step(blocks->keys[block], axis, offset), 0);
}

block_row bywi_blocks_get_row(const band *blocks, int64_t block, int axis) {
    static const double absent[BLOCK_NODES] = {0};
    const int64_t owners[3] = {block_along(blocks, block, axis, -1), block, block_along(blocks, block, axis, 1)};
    block_row row = {.has_below = owners[0] >= 0, .has_above = owners[2] >= 0};
    for (int i = 0; i < 3; i++) {
        row.values[i] = owners[i] < 0 ? absent : values_of_block(blocks, owners[i]);
    }
    return row;
}

static edge_marks mark_block(const band *blocks, int64_t block, int axis) {
    static const edge_marker *const markers[] = ISA_TABLES(bywi_edge_marker);
    const block_row row = bywi_blocks_get_row(blocks, block, axis);
    return (*markers[bywi_instruction_set()])(&row, axis);
}

/* Appends and samples those of the listed blocks that the band lacks. capacity holds the room for keys and for values.
 */
static byw_status add_blocks(const lattice *grid, band *blocks, const key_list *list, int64_t capacity[2]) {
    const int64_t first = blocks->held_count;
    if (first + list->count > capacity[0]) {
        capacity[0] = first + first / 2 + list->count;
        BYWI_TRY(BYWI_RESIZE(blocks->keys, first, capacity[0]));
        BYWI_TRY(bywi_cube_table_fill(&blocks->table, blocks->keys, NULL, first, capacity[0], grid->options->threads));
    }
    for (int64_t i = 0; i < list->count; i++) {
        if (find_cube(&blocks->table, list->keys[i], 0) < 0) {
            blocks->keys[blocks->held_count] = list->keys[i];
            bywi_cube_table_enter(&blocks->table, (int32_t)blocks->held_count++);
        }
    }
    if (blocks->held_count > capacity[1]) {
        BYWI_TRY(bywi_require_nodes(4 * (double)blocks->held_count, grid->spacing, grid->options));
        capacity[1] = 3 * blocks->held_count;
        BYWI_TRY(BYWI_RESIZE(blocks->values, first, capacity[1]));
    }
    return sample(grid, blocks, first);
}

/* The surface goes on from a marked edge to the edges of the cells around it, which need two more nodes each way. */
static uint32_t wanted_around(int axis, edge_marks marks) {
    uint32_t wanted = 0;
    for (uint64_t left = marks.crossings | marks.dips; left; left &= left - 1) {
        int node[3];
        edge_node(axis, __builtin_ctzll(left), node);
        uint32_t cubes = 1U << OWN_CUBE;
        for (int k = 0, stride = 1; k < 3; k++, stride *= 3) {
            cubes |= (node[k] < 2 ? cubes >> stride : 0) | (node[k] + (k == axis) >= 2 ? cubes << stride : 0);
        }
        wanted |= cubes;
    }
    return wanted;
}

/* Regions are thick, so the corners of a block, with a node to spare, tell whether its level reaches it. */
static bool is_reached(const lattice *grid, const int32_t indices[3]) {
    for (int corner = 0; corner < 8; corner++) {
        double point[3];
        for (int k = 0; k < 3; k++) {
            point[k] = lattice_coordinate(grid, k, BLOCK_SIDE * indices[k] + (corner >> k & 1 ? BLOCK_SIDE : -1));
        }
        if (level_reaches(grid->regions, grid->level, point)) {
            return true;
        }
    }
    return false;
}

static byw_status want_neighbours(const lattice *grid, const band *blocks, int64_t block, uint32_t wanted,
                                  key_list *next) {
    for (; wanted; wanted &= wanted - 1) {
        const uint64_t key = morton_around(blocks->keys[block], __builtin_ctz(wanted));
        if (find_cube(&blocks->table, key, 0) >= 0) {
            continue;
        }
        int32_t indices[3];
        morton_indices(key, indices);
        bool near_box = true;
        for (int k = 0; k < 3; k++) {
            near_box &= BLOCK_SIDE * indices[k] <= grid->last[k] + 2;
        }
        if (near_box && (grid->level == 0 || is_reached(grid, indices))) {
            BYWI_TRY(bywi_append_key(next, key));
        }
    }
    return BYW_OK;
}

/* The surface is followed from a block of the halo by the rank that owns it. */
static uint32_t wanted_along(const band *blocks, int64_t block, int axis) {
    return is_own_block(&blocks->land, blocks->keys[block]) ? wanted_around(axis, mark_block(blocks, block, axis)) : 0;
}

/* Adds the wave, and replaces it by the blocks that the surface enters from the new ones, or from older ones whose
 * lines they complete. */
static byw_status take_wave(const lattice *grid, band *blocks, key_list *wave, int64_t capacity[2]) {
    const int64_t first = blocks->held_count;
    BYWI_TRY(add_blocks(grid, blocks, wave, capacity));
    wave->count = 0;
    for (int64_t block = first; block < blocks->held_count; block++) {
        uint32_t wanted = 0;
        for (int axis = 0; axis < 3; axis++) {
            wanted |= wanted_along(blocks, block, axis);
            for (int offset = -1; first > 0 && offset <= 1; offset += 2) {
                const int64_t other = block_along(blocks, block, axis, offset);
                if (other >= 0 && other < first) {
                    BYWI_TRY(want_neighbours(grid, blocks, other, wanted_along(blocks, other, axis), wave));
                }
            }
        }
        BYWI_TRY(want_neighbours(grid, blocks, block, wanted, wave));
    }
    return BYW_OK;
}

/* Puts this rank's own blocks first, and counts them. */
static byw_status sort_blocks(band *blocks, int threads) {
    const uint64_t halo_bit = UINT64_C(1) << 3 * MORTON_BITS;
    for (int64_t block = 0; block < blocks->held_count; block++) {
        const bool is_own = is_own_block(&blocks->land, blocks->keys[block]);
        blocks->keys[block] |= is_own ? 0 : halo_bit;
        blocks->count += is_own;
    }
    BYWI_TRY(BYWI_ALLOCATE(blocks->slots, blocks->held_count));
    BYWI_TRY(bywi_sort_keys(blocks->held_count, blocks->keys, blocks->slots, threads));
    for (int64_t block = blocks->count; block < blocks->held_count; block++) {
        blocks->keys[block] &= ~halo_bit;
    }
    return BYW_OK;
}

/* Grows the band from the seeds, wave after wave, until it holds all of their bodies that the level reaches. More
 * blocks never mean fewer marks, so the order of the waves does not matter. Each rank goes as far as it can, and then
 * tells its neighbours what it has added. */
static byw_status follow_surface(const lattice *grid, band *blocks, key_list *wave) {
    BYWI_TRY(bywi_territory_claim(grid->options, wave, &blocks->land));
    int64_t capacity[2] = {0, 0};
    while (bywi_any_rank(blocks->land.ranks, wave->count > 0)) {
        BYWI_TRY(wave->count > 0 ? take_wave(grid, blocks, wave, capacity) : BYW_OK);
        const int64_t told = blocks->held_count;
        while (wave->count > 0) {
            BYWI_TRY(take_wave(grid, blocks, wave, capacity));
        }
        BYWI_TRY(bywi_tell_neighbours(&blocks->land, blocks->held_count - told,
                                      blocks->keys ? blocks->keys + told : NULL, wave));
    }
    return sort_blocks(blocks, grid->options->threads);
}

static byw_status take_hinted_blocks(const lattice *grid, band *blocks, key_list *list) {
    BYWI_TRY(bywi_subdivide_box(grid, list));
    BYWI_TRY(bywi_territory_claim(grid->options, list, &blocks->land));
    blocks->keys = list->keys;
    blocks->held_count = list->count;
    list->keys = NULL;
    if (is_shared(blocks->land.ranks)) {
        BYWI_TRY(sort_blocks(blocks, grid->options->threads));
        free(blocks->slots);
        blocks->slots = NULL;
    } else {
        blocks->count = blocks->held_count;
    }
    BYWI_TRY(BYWI_ALLOCATE(blocks->values, blocks->held_count));
    return sample(grid, blocks, 0);
}

static void mark_blocks(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const band *blocks = context;
    for (int64_t block = first; block < last; block++) {
        for (int axis = 0; axis < 3; axis++) {
            blocks->marks[block][axis] = mark_block(blocks, block, axis);
        }
    }
}

/* The blocks of the halo lack some of their neighbours, so their marks come from their owners. */
static byw_status mark_band(const lattice *grid, band *blocks) {
    const int threads = grid->options->threads;
    BYWI_TRY(bywi_cube_table_fill(&blocks->table, blocks->keys, NULL, blocks->held_count, blocks->held_count, threads));
    BYWI_TRY(BYWI_ALLOCATE(blocks->marks, blocks->held_count));
    bywi_for_parts(bywi_threads_for(threads, blocks->count, 256), blocks->count, mark_blocks, blocks);
    if (!is_shared(blocks->land.ranks)) {
        return BYW_OK;
    }
    BYWI_TRY(bywi_route_to_halos(&blocks->land, blocks->count, blocks->keys, 1, &blocks->block_route));
    return bywi_route_send(&blocks->block_route, sizeof *blocks->marks, blocks->marks, blocks->marks + blocks->count);
}

byw_status bywi_blocks_follow(const lattice *grid, key_list *seeds, band *blocks) {
    BYWI_TRY(follow_surface(grid, blocks, seeds));
    return mark_band(grid, blocks);
}

static byw_status search_box(const lattice *grid, band *blocks, key_list *list) {
    if (has_hints(grid->surface)) {
        BYWI_TRY(take_hinted_blocks(grid, blocks, list));
        return mark_band(grid, blocks);
    }
    BYWI_TRY(bywi_scan_box(grid, list));
    return bywi_blocks_follow(grid, list, blocks);
}

byw_status bywi_blocks_build(const lattice *grid, band *blocks) {
    key_list list = {0};
    const byw_status status = search_box(grid, blocks, &list);
    free(list.keys);
    return status;
}

void bywi_blocks_clear(band *blocks) {
    free(blocks->keys);
    free(blocks->table.entries);
    free(blocks->slots);
    free(blocks->values);
    free(blocks->marks);
    free(blocks->starts);
    free(blocks->land.cuts.starts);
    bywi_route_free(&blocks->block_route);
    bywi_route_free(&blocks->root_route);
}
