#include "quadrature/band.h"

#include "base/memory.h"
#include "quadrature/batches.h"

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
        for (unsigned node = 0; node < BLOCK_NODES; node++) {
            double *point = points[block - first][node];
            point[0] = axes[0][node % BLOCK_SIDE];
            point[1] = axes[1][node / BLOCK_SIDE % BLOCK_SIDE];
            point[2] = axes[2][node / BLOCK_LINES];
        }
    }
    if (surface->kind->block_values) {
        return BYW_OK;
    }
    BYWI_TRY(surface->kind->values(surface, BLOCK_NODES * (end - first), workspace, job->values[first]));
    /* The scan saw only every other node of the faces. */
    for (int64_t block = first; touches && !surface->kind->may_cut && block < end; block++) {
        for (int node = 0; node < BLOCK_NODES; node++) {
            if (job->values[block][node] <= 0 && on_face(surface, points[block - first][node])) {
                return bywi_refuse_face(points[block - first][node]);
            }
        }
    }
    return BYW_OK;
}

static byw_status sample(const lattice *grid, const key_list *list, double (*values)[BLOCK_NODES], const char *stage) {
    const bool calls_host = grid->surface->calls_host;
    const int size = calls_host ? BLOCKS_A_BATCH : BLOCKS_A_BATCH / 4;
    const batch_loop loop = {sample_blocks, size, size * sizeof(block_points), calls_host, stage};
    return bywi_run_batches(&loop, grid->options, list->count, &(sampling){grid, list->keys, values});
}

static int64_t block_along(const band *blocks, int64_t block, int axis, int offset) {
    int offsets[3] = {0};
    offsets[axis] = offset;
    return bywi_find_key(blocks->keys, 0, blocks->count, block, morton_neighbour(blocks->keys[block], offsets));
}

void bywi_blocks_get_lines(const band *blocks, int64_t block, int axis, block_lines *lines) {
    static const double absent[BLOCK_NODES] = {0};
    static const int strides[5] = {1, BLOCK_SIDE, BLOCK_LINES, 1, BLOCK_SIDE};
    const int64_t owners[3] = {block_along(blocks, block, axis, -1), block, block_along(blocks, block, axis, 1)};
    lines->has_below = owners[0] >= 0;
    lines->has_above = owners[2] >= 0;
    for (int node = 0; node < LINE_NODES; node++) {
        const int64_t owner = owners[(node + BLOCK_SIDE - 1) / BLOCK_SIDE];
        const double *plane = (owner >= 0 ? blocks->values[blocks->slots[owner]] : absent) +
                              (node + BLOCK_SIDE - 1) % BLOCK_SIDE * strides[axis];
#pragma GCC unroll 16
        for (int line = 0; line < BLOCK_LINES; line++) {
            lines->values[BLOCK_LINES * node + line] =
                plane[line % BLOCK_SIDE * strides[axis + 1] + line / BLOCK_SIDE * strides[axis + 2]];
        }
    }
}

static edge_marks mark_block(const band *blocks, int64_t block, int axis) {
    static const edge_marker *const markers[] = ISA_TABLES(bywi_edge_marker);
    block_lines lines;
    bywi_blocks_get_lines(blocks, block, axis, &lines);
    return (*markers[bywi_instruction_set()])(&lines);
}

/* Sorts the list, and drops its repeats and the blocks that the band has. */
static byw_status keep_new_keys(const band *blocks, key_list *list, int threads) {
    int32_t *order = NULL;
    BYWI_TRY(BYWI_ALLOCATE(order, list->count));
    const byw_status status = bywi_sort_keys(list->count, list->keys, order, threads);
    free(order);
    int64_t kept = 0;
    for (int64_t i = 0; status == BYW_OK && i < list->count; i++) {
        const uint64_t key = list->keys[i];
        if ((kept == 0 || key != list->keys[kept - 1]) && bywi_find_key(blocks->keys, 0, blocks->count, 0, key) < 0) {
            list->keys[kept++] = key;
        }
    }
    list->count = kept;
    return status;
}

/* Samples new blocks, given in ascending order, and merges them into the band, which has room for `capacity`. */
static byw_status add_blocks(const lattice *grid, band *blocks, const key_list *list, int64_t *capacity) {
    const int64_t count = blocks->count + list->count;
    if (count > *capacity) {
        BYWI_TRY(bywi_require_nodes(4 * (double)count, grid->spacing, grid->options));
        *capacity = 2 * count;
        BYWI_TRY(BYWI_RESIZE(blocks->keys, blocks->count, *capacity));
        BYWI_TRY(BYWI_RESIZE(blocks->slots, blocks->count, *capacity));
        BYWI_TRY(BYWI_RESIZE(blocks->values, blocks->count, *capacity));
    }
    BYWI_TRY(sample(grid, list, blocks->values + blocks->count, blocks->count == 0 ? "lattice" : NULL));
    for (int64_t old = blocks->count - 1, added = list->count - 1; added >= 0;) {
        const int64_t place = old + added + 1;
        const bool takes_old = old >= 0 && blocks->keys[old] > list->keys[added];
        blocks->keys[place] = takes_old ? blocks->keys[old] : list->keys[added];
        blocks->slots[place] = takes_old ? blocks->slots[old--] : (int32_t)(blocks->count + added--);
    }
    blocks->count = count;
    return BYW_OK;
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

static byw_status want_neighbours(const lattice *grid, const band *blocks, int64_t block, uint32_t wanted,
                                  key_list *next) {
    int32_t indices[3];
    for (; wanted; wanted &= wanted - 1) {
        const uint64_t key = morton_around(blocks->keys[block], __builtin_ctz(wanted));
        morton_indices(key, indices);
        bool near_box = true;
        for (int k = 0; k < 3; k++) {
            near_box &= BLOCK_SIDE * indices[k] <= grid->last[k] + 2;
        }
        if (near_box && bywi_find_key(blocks->keys, 0, blocks->count, block, key) < 0) {
            BYWI_TRY(bywi_append_key(next, key));
        }
    }
    return BYW_OK;
}

/* Lists the blocks that the surface enters from those just added, or from older ones whose lines they complete. */
static byw_status list_next_wave(const lattice *grid, const band *blocks, const key_list *added, key_list *next) {
    next->count = 0;
    for (int64_t i = 0, block = 0; i < added->count; i++) {
        block = bywi_find_key(blocks->keys, 0, blocks->count, block, added->keys[i]);
        uint32_t wanted = 0;
        for (int axis = 0; axis < 3; axis++) {
            wanted |= wanted_around(axis, mark_block(blocks, block, axis));
            for (int offset = -1; offset <= 1; offset += 2) {
                const int64_t other = block_along(blocks, block, axis, offset);
                if (other >= 0 && blocks->slots[other] < blocks->count - added->count) {
                    BYWI_TRY(want_neighbours(grid, blocks, other, wanted_around(axis, mark_block(blocks, other, axis)),
                                             next));
                }
            }
        }
        BYWI_TRY(want_neighbours(grid, blocks, block, wanted, next));
    }
    return BYW_OK;
}

/* Grows the band from the scan's seeds, wave after wave, until it holds all of their bodies. */
static byw_status follow_surface(const lattice *grid, band *blocks, key_list waves[2]) {
    BYWI_TRY(bywi_scan_box(grid, &waves[0]));
    int64_t capacity = 0;
    for (int turn = 0; waves[turn].count > 0; turn = 1 - turn) {
        BYWI_TRY(keep_new_keys(blocks, &waves[turn], grid->options->threads));
        BYWI_TRY(add_blocks(grid, blocks, &waves[turn], &capacity));
        BYWI_TRY(list_next_wave(grid, blocks, &waves[turn], &waves[1 - turn]));
    }
    return BYW_OK;
}

static byw_status take_hinted_blocks(const lattice *grid, band *blocks) {
    key_list list = {0};
    const byw_status status = bywi_subdivide_box(grid, &list);
    blocks->keys = list.keys;
    blocks->count = list.count;
    BYWI_TRY(status);
    BYWI_TRY(BYWI_ALLOCATE(blocks->slots, list.count));
    BYWI_TRY(BYWI_ALLOCATE(blocks->values, list.count));
    for (int64_t block = 0; block < list.count; block++) {
        blocks->slots[block] = (int32_t)block;
    }
    return sample(grid, &list, blocks->values, "lattice");
}

byw_status bywi_blocks_build(const lattice *grid, band *blocks) {
    key_list waves[2] = {{0}, {0}};
    const byw_status status =
        grid->surface->kind->may_cut ? take_hinted_blocks(grid, blocks) : follow_surface(grid, blocks, waves);
    free(waves[0].keys);
    free(waves[1].keys);
    BYWI_TRY(status);
    BYWI_TRY(BYWI_ALLOCATE(blocks->marks, blocks->count));
#pragma omp parallel for num_threads(bywi_threads_for(grid->options->threads, blocks->count, 256))
    for (int64_t block = 0; block < blocks->count; block++) {
        for (int axis = 0; axis < 3; axis++) {
            blocks->marks[block][axis] = mark_block(blocks, block, axis);
        }
    }
    return BYW_OK;
}

void bywi_blocks_clear(band *blocks) {
    free(blocks->keys);
    free(blocks->slots);
    free(blocks->values);
    free(blocks->marks);
}
