/* Where in its box a surface lies. */
#include "quadrature/search/locate.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/search/edges.h"
#include "quadrature/search/morton.h"

#include <string.h>

/* The most points in a scan, which at a few nanoseconds each is about a minute's work. */
#define MAX_SCAN 1e10
/* The most points in a plane of the scan for which dips across the planes are sought. A cube at the limit has fewer. */
#define MAX_PLANE 5e6
enum { SCAN_BATCH = 8192 };
/* All ranks subdivide the same cubes, until there are this many for each. */
enum { CUBES_A_RANK = 64 };

byw_status bywi_append_key(key_list *list, uint64_t key) {
    if (list->count == list->capacity) {
        BYWI_TRY(BYWI_RESIZE(list->keys, list->count, 2 * list->capacity + 1024));
        list->capacity = 2 * list->capacity + 1024;
    }
    list->keys[list->count++] = key;
    return BYW_OK;
}

typedef struct {
    const lattice *grid;
    const uint64_t *parents;
    int32_t child_nodes; /* along a side */
    uint8_t *kept;       /* one bit a child */
    int64_t *starts;
} subdivision;

/* The edges and dips within two nodes of a cube need its values. False if the cube lies beyond the box. */
static bool find_surroundings(const lattice *grid, uint64_t key, int32_t nodes, bounds *box) {
    int32_t indices[3];
    morton_indices(key, indices);
    bool is_within = true;
    for (int k = 0; k < 3; k++) {
        is_within &= indices[k] * nodes <= grid->last[k] + 2;
        box->lower[k] = lattice_coordinate(grid, k, indices[k] * nodes - 2);
        box->upper[k] = lattice_coordinate(grid, k, (indices[k] + 1) * nodes + 1);
    }
    return is_within;
}

/* Clears the bits of the boxes whose middle is farther from the surface than from their corners. */
static byw_status drop_distant(const byw_surface *surface, const bounds boxes[8], unsigned *kept) {
    double middles[8][3], distances[8];
    for (int i = 0; i < 3 * 8; i++) {
        middles[i / 3][i % 3] = (boxes[i / 3].lower[i % 3] + boxes[i / 3].upper[i % 3]) / 2;
    }
    BYWI_TRY(surface->kind->values(surface, 8, middles[0], distances));
    for (unsigned child = 0; child < 8; child++) {
        const bool is_distant =
            distances[child] * distances[child] > squared_distance3(middles[child], boxes[child].upper);
        *kept &= ~((unsigned)is_distant << child);
    }
    return BYW_OK;
}

static byw_status choose_children(void *context, void *workspace, int64_t first, int64_t end) {
    (void)workspace;
    const subdivision *level = context;
    const byw_surface *surface = level->grid->surface;
    for (int64_t i = first; i < end; i++) {
        unsigned kept = 0;
        bounds boxes[8];
        for (unsigned child = 0; child < 8; child++) {
            bounds *box = &boxes[child];
            kept |=
                (unsigned)(find_surroundings(level->grid, level->parents[i] << 3 | child, level->child_nodes, box) &&
                           (surface->is_distance || surface->kind->may_cut(surface, box->lower, box->upper)))
                << child;
        }
        BYWI_TRY(surface->is_distance ? drop_distant(surface, boxes, &kept) : BYW_OK);
        level->kept[i] = (uint8_t)kept;
        level->starts[i] = __builtin_popcount(kept);
    }
    return BYW_OK;
}

typedef struct {
    const subdivision *level;
    uint64_t *children;
} child_listing;

static void list_children(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const child_listing *listing = context;
    const subdivision *level = listing->level;
    for (int64_t i = first; i < last; i++) {
        int64_t place = level->starts[i];
        for (unsigned left = level->kept[i]; left; left &= left - 1) {
            listing->children[place++] = level->parents[i] << 3 | (unsigned)__builtin_ctz(left);
        }
    }
}

static byw_status subdivide_level(subdivision *level, key_list *cubes) {
    const byw_options *options = level->grid->options;
    BYWI_TRY(BYWI_ALLOCATE(level->kept, cubes->count));
    BYWI_TRY(BYWI_ALLOCATE(level->starts, cubes->count + 1));
    BYWI_TRY(bywi_run_batches(
        &(batch_loop){.run = choose_children, .batch_size = 32, .calls_host = level->grid->surface->calls_host},
        options, cubes->count, level));
    const int64_t count = bywi_sizes_to_starts(cubes->count, level->starts, options->threads);
    /* A block's values take as much memory as three nodes, and each level has about four times the cubes. */
    const double growth = level->child_nodes > BLOCK_SIDE ? 2 : 1;
    BYWI_TRY(bywi_require_nodes(4 * growth * (double)count, level->grid->spacing, options));
    uint64_t *children = NULL;
    BYWI_TRY(BYWI_ALLOCATE(children, count));
    bywi_for_parts(bywi_threads_for(options->threads, cubes->count, 4096), cubes->count, list_children,
                   &(child_listing){.level = level, .children = children});
    free(cubes->keys);
    cubes->keys = children;
    cubes->count = cubes->capacity = count;
    return BYW_OK;
}

/* This rank's equal part of `count` items is from range[0] to before range[1]. */
static void find_own_part(const rank_group *ranks, int64_t count, int64_t range[2]) {
    for (int end = 0; end < 2; end++) {
        range[end] = count * (bywi_rank(ranks) + end) / bywi_rank_count(ranks);
    }
}

static void keep_own_cubes(const rank_group *ranks, key_list *cubes) {
    int64_t range[2];
    find_own_part(ranks, cubes->count, range);
    cubes->count = range[1] - range[0];
    memmove(cubes->keys, cubes->keys + range[0], (size_t)cubes->count * sizeof *cubes->keys);
}

byw_status bywi_subdivide_box(const lattice *grid, key_list *found) {
    int32_t nodes = BLOCK_SIDE;
    while (nodes <= max_int64(max_int64(grid->last[0], grid->last[1]), grid->last[2]) + 2) {
        nodes *= 2;
    }
    BYWI_TRY(bywi_append_key(found, 0));
    const rank_group *ranks = grid->options->ranks;
    for (bool is_split = false; nodes > BLOCK_SIDE; nodes /= 2) {
        if (!is_split && (found->count >= (int64_t)CUBES_A_RANK * bywi_rank_count(ranks) || nodes == 2 * BLOCK_SIDE)) {
            keep_own_cubes(ranks, found);
            is_split = true;
        }
        subdivision level = {.grid = grid, .parents = found->keys, .child_nodes = nodes / 2};
        const byw_status status = subdivide_level(&level, found);
        free(level.kept);
        free(level.starts);
        BYWI_TRY(status);
    }
    return BYW_OK;
}

/* A scan runs along x, row after row, and carries the latest values from one batch to the next. Each rank scans a
 * slab of planes. */
typedef struct {
    const lattice *grid;
    key_list *found;
    int32_t stride, shape[3];
    int32_t first_plane;
    double latest[2];
    /* The magnitudes in the two latest rows, and in the two latest planes or NULL, each stored by its parity. */
    double *rows, *planes;
    bool any_positive, positive_face, other_face;
    double face_point[3]; /* where a face is not positive */
} scan;

typedef struct {
    double points[SCAN_BATCH][3], values[SCAN_BATCH];
} scan_workspace;

static int32_t scanned_node(const scan *state, int32_t index) {
    return LATTICE_MARGIN + state->stride * index;
}

/* Adds the blocks that hold a piece of a row, and the nodes just beyond it. */
static byw_status add_seeds(scan *state, const int32_t at[3], int32_t from) {
    for (int32_t x = (scanned_node(state, from) - 1) / BLOCK_SIDE; x <= (scanned_node(state, at[0]) + 1) / BLOCK_SIDE;
         x++) {
        BYWI_TRY(bywi_append_key(state->found, morton_key(x, scanned_node(state, at[1]) / BLOCK_SIDE,
                                                          scanned_node(state, at[2]) / BLOCK_SIDE)));
    }
    return BYW_OK;
}

/* Of three magnitudes in a row. */
static bool is_dip(double before, double middle, double after) {
    return middle <= smaller(before, after) && middle < before / DIP_RATIO + after / DIP_RATIO;
}

/* A thin plate that lies along the rows shows only across them, on the axis 1 or 2. Takes what read_row takes. */
static byw_status read_across(scan *state, int axis, const int32_t at[3], int32_t length, const double *values) {
    const int64_t size = (int64_t)state->shape[0] * (axis == 1 ? 1 : state->shape[1]);
    double *start = axis == 1 ? state->rows + at[0] : state->planes + at[0] + (int64_t)state->shape[0] * at[1];
    double *older = start + size * (at[axis] % 2);
    const double *old = start + size * (1 - at[axis] % 2);
    for (int32_t i = 0; i < length; i++) {
        const double magnitude = fabs(values[i]);
        if (at[axis] > (axis == 2 ? state->first_plane : 0) + 1 && is_dip(older[i], old[i], magnitude)) {
            /* The three values span two blocks. */
            int32_t end[3] = {at[0] + i, at[1], at[2]};
            BYWI_TRY(add_seeds(state, end, end[0]));
            end[axis] -= 2;
            BYWI_TRY(add_seeds(state, end, end[0]));
        }
        older[i] = magnitude;
    }
    return BYW_OK;
}

/* `length` values of one row, from the place `at`. */
static byw_status read_row(scan *state, int32_t at[3], int32_t length, double (*points)[3], const double *values) {
    const int32_t *shape = state->shape;
    const bool face_row = at[1] == 0 || at[2] == 0 || at[1] == shape[1] - 1 || at[2] == shape[2] - 1;
    double older = state->latest[0];
    double old = state->latest[1];
    bool any_positive = state->any_positive;
    for (int32_t i = 0; i < length; i++, at[0]++) {
        const double value = values[i];
        any_positive |= value > 0;
        if (face_row || at[0] == 0 || at[0] == shape[0] - 1) {
            if (value <= 0 && !state->other_face) {
                memcpy(state->face_point, points[i], sizeof state->face_point);
            }
            *(value > 0 ? &state->positive_face : &state->other_face) = true;
        }
        if (at[0] > 0 && (value < 0) != (old < 0)) {
            BYWI_TRY(add_seeds(state, at, at[0] - 1));
        } else if (at[0] > 1 && is_dip(fabs(older), fabs(old), fabs(value))) {
            BYWI_TRY(add_seeds(state, at, at[0] - 2));
        }
        older = old;
        old = value;
    }
    state->latest[0] = older;
    state->latest[1] = old;
    state->any_positive = any_positive;
    return BYW_OK;
}

/* The place of the scan's point `index`. Returns how many of the points up to `end` lie in its row. */
static int32_t row_at(const scan *state, int64_t index, int64_t end, int32_t at[3]) {
    const int64_t row = index / state->shape[0];
    at[0] = (int32_t)(index % state->shape[0]);
    at[1] = (int32_t)(row % state->shape[1]);
    at[2] = state->first_plane + (int32_t)(row / state->shape[1]);
    return (int32_t)min_int64(state->shape[0] - at[0], end - index);
}

static byw_status scan_batch(void *context, void *workspace, int64_t first, int64_t end) {
    scan *state = context;
    scan_workspace *batch = workspace;
    const lattice grid = *state->grid;
    int32_t at[3];
    for (int64_t done = 0; done < end - first;) {
        const int32_t length = row_at(state, first + done, end, at);
        const double y = lattice_coordinate(&grid, 1, scanned_node(state, at[1]));
        const double z = lattice_coordinate(&grid, 2, scanned_node(state, at[2]));
        for (int32_t i = 0; i < length; i++, done++) {
            batch->points[done][0] = lattice_coordinate(&grid, 0, scanned_node(state, at[0] + i));
            batch->points[done][1] = y;
            batch->points[done][2] = z;
        }
    }
    BYWI_TRY(grid.surface->kind->values(grid.surface, end - first, batch->points[0], batch->values));
    const int64_t capacity = state->found->capacity;
    for (int64_t done = 0; done < end - first;) {
        const int32_t length = row_at(state, first + done, end, at);
        for (int axis = 1; axis <= (state->planes ? 2 : 1); axis++) {
            BYWI_TRY(read_across(state, axis, at, length, batch->values + done));
        }
        BYWI_TRY(read_row(state, at, length, batch->points + done, batch->values + done));
        done += length;
    }
    if (state->positive_face && state->other_face) {
        return bywi_refuse_face(state->face_point);
    }
    /* A seed stands for at least two nodes. */
    return state->found->capacity > capacity
               ? bywi_require_nodes(2 * (double)state->found->count, grid.spacing, grid.options)
               : BYW_OK;
}

static byw_status run_scan(scan *state) {
    int64_t slab[2];
    find_own_part(state->grid->options->ranks, state->shape[2], slab);
    if (slab[0] == slab[1]) {
        return BYW_OK;
    }
    /* A dip spans three planes. */
    state->first_plane = (int32_t)max_int64(slab[0] - 2, 0);
    const int64_t plane = (int64_t)state->shape[0] * state->shape[1];
    BYWI_TRY(BYWI_ALLOCATE(state->rows, 2 * (int64_t)state->shape[0]));
    if ((double)plane <= MAX_PLANE) {
        BYWI_TRY(BYWI_ALLOCATE(state->planes, 2 * plane));
    }
    const batch_loop loop = {.run = scan_batch,
                             .batch_size = SCAN_BATCH,
                             .workspace_size = sizeof(scan_workspace),
                             .calls_host = true,
                             .stage = "search"};
    return bywi_run_batches(&loop, state->grid->options, plane * (slab[1] - state->first_plane), state);
}

static byw_status judge_faces(scan *state) {
    const rank_group *ranks = state->grid->options->ranks;
    enum { ANY_POSITIVE, POSITIVE_FACE, OTHER_FACE, SIGNS };
    double seen[SIGNS] = {
        [ANY_POSITIVE] = state->any_positive, [POSITIVE_FACE] = state->positive_face, [OTHER_FACE] = state->other_face};
    BYWI_TRY(bywi_combine(ranks, COMBINE_LARGEST, SIGNS, seen));
    if (seen[OTHER_FACE] == 0) {
        return BYW_OK;
    }
    if (seen[POSITIVE_FACE] > 0) {
        BYWI_TRY(bywi_take_best(ranks, &(double){state->other_face}, sizeof state->face_point, state->face_point));
        return bywi_refuse_face(state->face_point);
    }
    if (seen[ANY_POSITIVE] > 0) {
        return BYWI_FAIL(BYW_ERROR_SURFACE, "the level set is positive inside and negative on the box's faces; change "
                                            "its sign, so that it is negative inside");
    }
    return BYWI_FAIL(BYW_ERROR_SURFACE, "the level set has no zero that it crosses: it is nowhere positive in the "
                                        "box; enlarge the box until it holds the whole surface");
}

byw_status bywi_scan_box(const lattice *grid, key_list *found) {
    scan state = {.grid = grid, .found = found, .stride = grid->is_adaptive ? 1 : 2};
    double count = 1;
    for (int k = 0; k < 3; k++) {
        state.shape[k] = (grid->last[k] - LATTICE_MARGIN + state.stride - 1) / state.stride + 1;
        count *= state.shape[k];
    }
    if (count > MAX_SCAN) {
        return BYWI_FAIL(
            BYW_ERROR_LIMIT,
            "searching the box at spacing %g takes %.3g values of the level set, past the limit of %g; use "
            "a larger %s or a tighter box",
            grid->spacing, count, MAX_SCAN, grid->is_adaptive ? "smallest_feature" : "spacing");
    }
    const byw_status status = run_scan(&state);
    free(state.rows);
    free(state.planes);
    BYWI_TRY(status);
    return judge_faces(&state);
}
