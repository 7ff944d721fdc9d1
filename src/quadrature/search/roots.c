/* From the band's marked edges to brackets and dips, and on to roots. */
#include "quadrature/search/roots.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/search/brackets.h"

#include <string.h>

typedef struct {
    const lattice *grid;
    const band *blocks;
    sheets *found;
    int64_t *batch_starts; /* the first block of each, and their end */
} root_search;

/* The zero between values[1] and values[2] of the cubic through four rising values, as a fraction of that edge. */
static double cubic_zero(const double values[4]) {
    const double rise = values[2] - values[1];
    const double linear = -values[1] / rise;
    const double below = values[0] - 2 * values[1] + values[2];
    const double above = values[1] - 2 * values[2] + values[3];
    /* The cubic is values[1] + t (first + t (second + t third)). */
    const double third = (above - below) / 6;
    const double second = below / 2;
    const double first = rise - second - third;
    double t = linear;
    for (int iteration = 0; iteration < 2; iteration++) {
        const double slope = first + t * (2 * second + 3 * t * third);
        if (!(slope > 1e-3 * rise && slope < 1e3 * rise)) {
            return linear;
        }
        t -= (values[1] + t * (first + t * (second + t * third))) / slope;
    }
    return t >= 0 && t <= 1 ? t : linear;
}

/* places and values are those of the edge's ends and of one more node on each side. */
static void queue_crossing(root_queue *queue, root *result, const double places[4], const double values[4]) {
    result->found = true;
    result->rising = values[1] < 0;
    double rising[4];
    for (int i = 0; i < 4; i++) {
        /* The limit keeps the huge values beyond a narrow band from overflowing. */
        rising[i] = smaller(larger(result->rising ? values[i] : -values[i], -1e300), 1e300);
    }
    const double guess = smaller(places[1] + cubic_zero(rising) * (places[2] - places[1]), places[2]);
    queue->brackets[queue->bracket_count++] = (bracket){.result = result,
                                                        .low = places[1],
                                                        .high = places[2],
                                                        .low_value = rising[1],
                                                        .high_value = rising[2],
                                                        .guess = guess};
}

/* The two edges at a dip's node run the same search, and the one on which it ends takes the roots. */
static void queue_dip(root_queue *queue, root *results, const double places[4], const double values[4]) {
    results[1] = results[0];
    results[0].rising = values[1] < 0;
    results[1].rising = !results[0].rising;
    const int first = fabs(values[1]) <= fabs(values[2]) ? 0 : 1;
    dip *search = &queue->dips[queue->dip_count++];
    *search =
        (dip){.results = results, .edge = {places[1], places[2]}, .edge_values = {fabs(values[1]), fabs(values[2])}};
    for (int i = 0; i < 3; i++) {
        search->places[i] = places[first + i];
        search->values[i] = fabs(values[first + i]);
    }
}

/* coordinates holds the LINE_NODES nodes of the block's lines along each axis. */
static inline void queue_edges(const root_search *search, int64_t block, int axis, double coordinates[3][LINE_NODES],
                               root_queue *queue) {
    const edge_marks marks = search->blocks->marks[block][axis];
    const block_row row = bywi_blocks_get_row(search->blocks, block, axis);
    root *result = search->found->roots + search->blocks->starts[3 * block + axis];
    for (uint64_t left = marks.crossings | marks.dips; left; left &= left - 1) {
        const int bit = __builtin_ctzll(left);
        int node[3];
        edge_node(axis, bit, node);
        *result =
            (root){.point = {coordinates[0][node[0] + 1], coordinates[1][node[1] + 1], coordinates[2][node[2] + 1]},
                   .block = (int32_t)block,
                   .axis = (uint8_t)axis,
                   .level = (uint8_t)search->grid->level};
        double values[4];
        for (int i = 0; i < 4; i++) {
            values[i] = value_by_edge(&row, axis, bit, i - 1);
        }
        if (marks.crossings >> bit & 1) {
            queue_crossing(queue, result, coordinates[axis] + node[axis], values);
            result += 1;
        } else {
            queue_dip(queue, result, coordinates[axis] + node[axis], values);
            result += 2;
        }
    }
}

/* Flattened, so that each axis gets code of its own. */
static __attribute__((flatten)) byw_status solve_blocks(const root_search *search, int64_t first, int64_t end,
                                                        root_queue *queue) {
    const int64_t *starts = search->blocks->starts;
    queue->bracket_count = queue->dip_count = 0;
    for (int64_t block = first; block < end; block++) {
        if (starts[3 * block + 3] == starts[3 * block]) {
            continue;
        }
        int32_t indices[3];
        morton_indices(search->blocks->keys[block], indices);
        double coordinates[3][LINE_NODES];
        for (int k = 0; k < 3; k++) {
            for (int i = 0; i < LINE_NODES; i++) {
                coordinates[k][i] = lattice_coordinate(search->grid, k, BLOCK_SIDE * indices[k] + i - 1);
            }
        }
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            if (starts[3 * block + axis + 1] > starts[3 * block + axis]) {
                queue_edges(search, block, axis, coordinates, queue);
            }
        }
        if (queue->bracket_count + queue->dip_count >= batch_size_for(search->grid->surface)) {
            BYWI_TRY(bywi_solve_queue(search->grid, queue));
        }
    }
    return bywi_solve_queue(search->grid, queue);
}

static byw_status solve_batches(void *context, void *workspace, int64_t first, int64_t end) {
    const root_search *search = context;
    for (int64_t batch = first; batch < end; batch++) {
        BYWI_TRY(solve_blocks(search, search->batch_starts[batch], search->batch_starts[batch + 1], workspace));
    }
    return BYW_OK;
}

/* The rounding of a molecule's values depends on which points are asked for together. Batches that end with each plot
 * are the same for any number of ranks. A host gains more from long ones. */
static byw_status solve_own_blocks(root_search *search) {
    const band *blocks = search->blocks;
    const byw_surface *surface = search->grid->surface;
    BYWI_TRY(BYWI_ALLOCATE(search->batch_starts, blocks->count + 1));
    int64_t count = 0;
    for (int64_t block = 0; block < blocks->count; block++) {
        if (block == 0 || block - search->batch_starts[count - 1] == batch_size_for(surface) / 2 ||
            (!surface->calls_host && (blocks->keys[block] ^ blocks->keys[block - 1]) >> PLOT_BITS)) {
            search->batch_starts[count++] = block;
        }
    }
    search->batch_starts[count] = blocks->count;
    const batch_loop loop = {.run = solve_batches,
                             .batch_size = 1,
                             .workspace_size = sizeof(root_queue),
                             .calls_host = surface->calls_host,
                             .stage = "nodes"};
    const byw_status status = bywi_run_batches(&loop, search->grid->options, count, search);
    free(search->batch_starts);
    return status;
}

/* A dip on a line that runs within a face may hold roots although all nodes there are positive. */
static bool lies_in_face(const byw_surface *surface, const root *found) {
    bool touches = false;
    for (int k = 0; k < 3; k++) {
        touches |= k != found->axis && (found->point[k] == surface->lower[k] || found->point[k] == surface->upper[k]);
    }
    return touches;
}

typedef struct {
    const byw_surface *surface;
    root *roots;
    merge_lock lock;
    int64_t unsettled, first_unsettled, first_in_face;
    float curvature;
} root_review;

static void review_part(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    root_review *review = context;
    int64_t unsettled = 0;
    int64_t first_unsettled = INT64_MAX;
    int64_t first_in_face = INT64_MAX;
    float curvature = 0;
    for (int64_t i = first; i < last; i++) {
        root *each = &review->roots[i];
        if (each->is_unsettled) {
            each->sharpness = each->sharpness > 1 ? each->sharpness : 1;
            unsettled++;
            first_unsettled = min_int64(first_unsettled, i);
        }
        if (each->found && lies_in_face(review->surface, each)) {
            first_in_face = min_int64(first_in_face, i);
        }
        curvature = each->sharpness > curvature ? each->sharpness : curvature;
    }
    bywi_lock(&review->lock);
    review->unsettled += unsettled;
    review->first_unsettled = min_int64(review->first_unsettled, first_unsettled);
    review->first_in_face = min_int64(review->first_in_face, first_in_face);
    review->curvature = curvature > review->curvature ? curvature : review->curvature;
    bywi_unlock(&review->lock);
}

/* A few unsettled roots are the corners of a surface, and count as under-resolved. Many mean there is no surface. */
static byw_status review_roots(const lattice *grid, const band *blocks, sheets *found) {
    const int64_t first = blocks->starts[0], count = first_halo_place(blocks) - first;
    root_review review = {
        .surface = grid->surface, .roots = found->roots + first, .first_unsettled = count, .first_in_face = count};
    bywi_for_parts(bywi_threads_for(grid->options->threads, count, 16384), count, review_part, &review);
    found->curvature = review.curvature;
    if (review.first_in_face < count) {
        return bywi_refuse_face(review.roots[review.first_in_face].point);
    }
    if (grid->level > 0) {
        return BYW_OK;
    }
    double totals[2] = {(double)review.unsettled, (double)count};
    BYWI_TRY(bywi_combine(blocks->land.ranks, COMBINE_SUM, 2, totals));
    if (4 * totals[0] > totals[1]) {
        double point[3] = {0};
        if (review.unsettled > 0) {
            memcpy(point, review.roots[review.first_unsettled].point, sizeof point);
        }
        BYWI_TRY(bywi_take_best(blocks->land.ranks, &(double){review.unsettled > 0}, sizeof point, point));
        return BYWI_FAIL(BYW_ERROR_SURFACE,
                         "the level set jumps or has no gradient at %.0f%% of its roots, such as (%.6g, %.6g, %.6g); "
                         "give a smooth function that crosses zero with a slope, such as a signed distance",
                         100 * totals[0] / totals[1], point[0], point[1], point[2]);
    }
    return BYW_OK;
}

static void count_places(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const root_search *search = context;
    for (int64_t i = first; i < last; i++) {
        const edge_marks marks = search->blocks->marks[i / 3][i % 3];
        search->blocks->starts[i] = count_bits(marks.crossings) + 2 * count_bits(marks.dips);
    }
}

static void find_places(const void *context, int64_t block, int64_t range[2]) {
    const band *blocks = context;
    range[0] = blocks->starts[3 * block];
    range[1] = blocks->starts[3 * block + 3];
}

static byw_status fill_halo(band *blocks, sheets *found) {
    BYWI_TRY(bywi_route_of_parts(&blocks->block_route, find_places, blocks, &blocks->root_route));
    root *halo = found->roots + first_halo_place(blocks);
    BYWI_TRY(bywi_route_send(&blocks->root_route, sizeof *halo, found->roots, halo));
    for (int64_t i = 0; i < blocks->root_route.received_count; i++) {
        halo[i].is_in_halo = true;
    }
    return BYW_OK;
}

byw_status bywi_find_roots(const lattice *grid, band *blocks, sheets *found) {
    const byw_options *options = grid->options;
    BYWI_TRY(BYWI_ALLOCATE(blocks->starts, 3 * blocks->held_count + 1));
    root_search search = {.grid = grid, .blocks = blocks, .found = found};
    bywi_for_parts(bywi_threads_for(options->threads, blocks->held_count, 4096), 3 * blocks->held_count, count_places,
                   &search);
    const int64_t first = found->place_count;
    found->place_count += bywi_sizes_to_starts(3 * blocks->held_count, blocks->starts, options->threads);
    for (int64_t i = 0; first > 0 && i <= 3 * blocks->held_count; i++) {
        blocks->starts[i] += first;
    }
    BYWI_TRY(bywi_require_nodes((double)found->place_count, grid->spacing, options));
    BYWI_TRY(BYWI_RESIZE(found->roots, first, found->place_count));
    BYWI_TRY(solve_own_blocks(&search));
    BYWI_TRY(review_roots(grid, blocks, found));
    return is_shared(blocks->land.ranks) ? fill_halo(blocks, found) : BYW_OK;
}
