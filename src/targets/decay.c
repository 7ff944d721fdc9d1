/* Finds each target's distance from the sources, to within a screening length. */
#include "targets/decay.h"

#include "base/parallel.h"

/* Returns the distance, or `bound` if that is less. A cell less than a screening length across stands for its sources.
 */
static double distance_within(const source_set *sources, const double point[3], double bound) {
    const double screening = sources->kernel->parameters.screening;
    const octree *tree = &sources->tree;
    double nearest = bound * bound;
    int32_t stack[8 * (MAX_TREE_DEPTH + 1)] = {0};
    for (int height = 1; height > 0;) {
        const int32_t at = stack[--height];
        const bounds *box = &tree->extents[at];
        const double square = squared_distance_to(box, point);
        if (square >= nearest) {
            continue;
        }
        if (is_leaf(tree, at) || screening * screening * squared_distance3(box->lower, box->upper) < 1) {
            nearest = square;
            continue;
        }
        /* The nearest child goes on top. */
        const int first = height;
        for (int32_t child = tree->cells[at].first_child; child < tree->cells[at + 1].first_child; child++) {
            stack[height++] = child;
            if (height > first + 1 && squared_distance_to(&tree->extents[child], point) >
                                          squared_distance_to(&tree->extents[stack[height - 2]], point)) {
                stack[height - 1] = stack[height - 2];
                stack[height - 2] = child;
            }
        }
    }
    return sqrt(nearest);
}

typedef struct {
    const source_set *sources;
    const travellers *points;
} distance_search;

static void lower_distances(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const distance_search *search = context;
    double *distances = search->points->records;
    for (int64_t i = first; i < last; i++) {
        distances[i] = distance_within(search->sources, search->points->points + 3 * i, distances[i]);
    }
}

static byw_status search_sources(const void *context, const travellers *points) {
    const target_set *targets = context;
    bywi_for_chunks(targets->options->threads, points->count, 2048, lower_distances,
                    &(distance_search){.sources = targets->sources, .points = points});
    return BYW_OK;
}

byw_status bywi_find_decays(const target_set *targets, double *decays) {
    const double screening = targets->sources->kernel->parameters.screening;
    const travellers own = {
        .count = targets->tree->count, .points = targets->tree->points, .size = sizeof *decays, .records = decays};
    for (int64_t i = 0; i < own.count; i++) {
        decays[i] = screening > 0 ? INFINITY : 1;
    }
    if (screening == 0) {
        return BYW_OK;
    }
    BYWI_TRY(search_sources(targets, &own));
    BYWI_TRY(bywi_tour_nearer_ranks(&targets->sources->share, &own, search_sources, targets));
    for (int64_t i = 0; i < own.count; i++) {
        decays[i] = exp(-screening * decays[i]);
    }
    return BYW_OK;
}
