/* Extremes over each body's nodes. A least value is negated, so that one step combines them all. */
#include "quadrature/extents.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <string.h>

enum { UPPER = 0, MINUS_LOWER = 3, SPACING = 6, EXTREMES };

typedef struct {
    const byw_quadrature *quadrature;
    double (*extremes)[EXTREMES]; /* for each body */
    merge_lock lock;
} measurement;

static void measure_nodes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    measurement *job = context;
    const byw_quadrature *quadrature = job->quadrature;
    for (int64_t end = 0; first < last; first = end) {
        const int32_t body = quadrature->bodies[first];
        end = min_int64(last, quadrature->body_starts[body + 1]);
        const bounds box = bounds_of_points(end - first, quadrature->points + 3 * first);
        double spacing = node_spacing(quadrature, first);
        for (int64_t node = first; quadrature->node_spacings && node < end; node++) {
            spacing = larger(spacing, quadrature->node_spacings[node]);
        }
        double *own = job->extremes[body];
        bywi_lock(&job->lock);
        for (int k = 0; k < 3; k++) {
            own[UPPER + k] = larger(own[UPPER + k], box.upper[k]);
            own[MINUS_LOWER + k] = larger(own[MINUS_LOWER + k], -box.lower[k]);
        }
        own[SPACING] = larger(own[SPACING], spacing);
        bywi_unlock(&job->lock);
    }
}

byw_status bywi_measure_extents(byw_quadrature *quadrature, int threads) {
    const int64_t count = quadrature->body_count;
    measurement job = {.quadrature = quadrature};
    BYWI_TRY(BYWI_ALLOCATE(job.extremes, count));
    for (int64_t i = 0; i < EXTREMES * count; i++) {
        job.extremes[i / EXTREMES][i % EXTREMES] = -INFINITY;
    }
    bywi_for_parts(threads, quadrature->count, measure_nodes, &job);
    const byw_status status = bywi_combine(quadrature->ranks, COMBINE_LARGEST, EXTREMES * count, job.extremes[0]);
    bounds all = empty_bounds();
    for (int32_t body = 0; body < count; body++) {
        body_extent *own = &quadrature->body_extents[body];
        for (int k = 0; k < 3; k++) {
            own->box.upper[k] = job.extremes[body][UPPER + k];
            own->box.lower[k] = -job.extremes[body][MINUS_LOWER + k];
        }
        own->spacing = job.extremes[body][SPACING];
        widen_bounds(&all, own->box.lower, own->box.upper);
    }
    memcpy(quadrature->lower, all.lower, sizeof all.lower);
    memcpy(quadrature->upper, all.upper, sizeof all.upper);
    free(job.extremes);
    return status;
}

byw_status bywi_measure_spacings(byw_quadrature *quadrature) {
    enum { WIDEST, MINUS_FINEST, ENDS };
    const int64_t count = quadrature->body_count;
    double(*ends)[ENDS] = NULL;
    BYWI_TRY(BYWI_ALLOCATE(ends, count));
    for (int32_t body = 0; body < count; body++) {
        /* A body's nodes are ordered by level. */
        const int64_t *range = quadrature->body_starts + body;
        ends[body][WIDEST] = range[1] > range[0] ? lattice_spacing(quadrature, range[0]) : 0;
        ends[body][MINUS_FINEST] = range[1] > range[0] ? -lattice_spacing(quadrature, range[1] - 1) : -INFINITY;
    }
    const byw_status status = bywi_combine(quadrature->ranks, COMBINE_LARGEST, ENDS * count, ends[0]);
    quadrature->spacing = 0;
    quadrature->finest_spacing = INFINITY;
    for (int32_t body = 0; status == BYW_OK && body < count; body++) {
        const double widest = ends[body][WIDEST], finest = -ends[body][MINUS_FINEST];
        quadrature->spacing = larger(quadrature->spacing, widest);
        quadrature->finest_spacing = smaller(quadrature->finest_spacing, finest);
        quadrature->levels = (int)max_int64(quadrature->levels, 1 + lround(log2(widest / finest)));
    }
    free(ends);
    if (quadrature->finest_spacing == quadrature->spacing) {
        free(quadrature->lattice_spacings);
        free(quadrature->node_spacings);
        quadrature->lattice_spacings = quadrature->node_spacings = NULL;
        for (int32_t body = 0; body < count; body++) {
            quadrature->body_extents[body].spacing = quadrature->spacing;
        }
    }
    return status;
}
