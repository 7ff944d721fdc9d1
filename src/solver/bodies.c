/* Measures the bodies, and integrates over them with the same rounding for any number of threads. */
#include "solver/bodies.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <string.h>

enum { PIECE_NODES = 2048 };

typedef struct {
    const body_set *bodies;
    const void *context;
    piece_task task;
    integrand function;
    int width;
} node_loop;

static void visit_piece(void *context, int64_t piece, int64_t last, int thread) {
    (void)last, (void)thread;
    const node_loop *loop = context;
    const int64_t *starts = loop->bodies->piece_starts + piece;
    loop->task(loop->context, loop->bodies->quadrature->bodies[starts[0]], starts[0], starts[1]);
}

void bywi_for_pieces(const body_set *bodies, piece_task task, const void *context) {
    node_loop loop = {.bodies = bodies, .context = context, .task = task};
    bywi_for_chunks(bodies->threads, bodies->piece_count, 1, visit_piece, &loop);
}

static void integrate_piece(void *context, int64_t piece, int64_t last, int thread) {
    (void)last, (void)thread;
    const node_loop *loop = context;
    const body_set *bodies = loop->bodies;
    double sums[MAX_INTEGRALS] = {0};
    for (int64_t node = bodies->piece_starts[piece]; node < bodies->piece_starts[piece + 1]; node++) {
        double values[MAX_INTEGRALS];
        loop->function(bodies, loop->context, node, values);
        for (int k = 0; k < loop->width; k++) {
            sums[k] += bodies->quadrature->weights[node] * values[k];
        }
    }
    memcpy(bodies->piece_sums + MAX_INTEGRALS * piece, sums, sizeof sums);
}

void bywi_integrate_bodies(const body_set *bodies, int width, integrand function, const void *context) {
    node_loop loop = {.bodies = bodies, .context = context, .function = function, .width = width};
    bywi_for_chunks(bodies->threads, bodies->piece_count, 1, integrate_piece, &loop);
    const int64_t length = (int64_t)width * bodies->count;
    memset(bodies->body_sums, 0, (size_t)length * sizeof *bodies->body_sums);
    for (int64_t piece = 0; piece < bodies->piece_count; piece++) {
        double *sums = bodies->body_sums + (int64_t)width * bodies->quadrature->bodies[bodies->piece_starts[piece]];
        for (int k = 0; k < width; k++) {
            sums[k] += bodies->piece_sums[MAX_INTEGRALS * piece + k];
        }
    }
    (void)bywi_combine(bodies->quadrature->ranks, COMBINE_SUM, length, bodies->body_sums);
    for (int32_t index = 0; index < bodies->count; index++) {
        double *sums = bodies->items[index].sums;
        memset(sums, 0, MAX_INTEGRALS * sizeof *sums);
        memcpy(sums, bodies->body_sums + (int64_t)width * index, (size_t)width * sizeof *sums);
    }
}

byw_status bywi_find_worst(const byw_quadrature *quadrature, const double *errors, double *largest, node_mark *place) {
    int64_t worst = 0;
    for (int64_t node = 1; node < quadrature->count; node++) {
        worst = errors[node] > errors[worst] ? node : worst;
    }
    *largest = quadrature->count > 0 ? errors[worst] : -INFINITY;
    *place = quadrature->count > 0 ? mark_of(quadrature, worst) : (node_mark){0};
    return bywi_take_best(quadrature->ranks, largest, sizeof *place, place);
}

static byw_status cut_pieces(body_set *bodies) {
    const int64_t *starts = bodies->quadrature->body_starts;
    const int64_t capacity = bodies->quadrature->count / PIECE_NODES + bodies->count;
    BYWI_TRY(BYWI_ALLOCATE(bodies->piece_starts, capacity + 1));
    BYWI_TRY(BYWI_ALLOCATE(bodies->piece_sums, MAX_INTEGRALS * capacity));
    BYWI_TRY(BYWI_ALLOCATE(bodies->body_sums, MAX_INTEGRALS * (int64_t)bodies->count));
    for (int32_t index = 0; index < bodies->count; index++) {
        for (int64_t node = starts[index]; node < starts[index + 1]; node += PIECE_NODES) {
            bodies->piece_starts[bodies->piece_count++] = node;
        }
    }
    bodies->piece_starts[bodies->piece_count] = bodies->quadrature->count;
    return BYW_OK;
}

/* 1, then r. */
static void first_moments(const body_set *bodies, const void *context, int64_t node, double *values) {
    (void)context;
    values[0] = 1;
    subtract3(bodies->quadrature->points + 3 * node, body_at(bodies, node)->center, values + 1);
}

/* Over the area: the integrands of the volume, of its first moments, and of the inertia. */
static void second_moments(const body_set *bodies, const void *context, int64_t node, double *values) {
    (void)context;
    const body *item = body_at(bodies, node);
    double r[3];
    subtract3(bodies->quadrature->points + 3 * node, item->center, r);
    const double height = dot3(r, bodies->quadrature->normals + 3 * node);
    values[0] = height / 3 / item->area;
    for (int i = 0; i < 3; i++) {
        values[1 + i] = r[i] * height / 4 / item->area;
        for (int j = 0; j < 3; j++) {
            values[4 + 3 * i + j] = ((i == j ? dot3(r, r) : 0) - r[i] * r[j]) / item->area;
        }
    }
}

static byw_status measure(const body_set *bodies) {
    /* Moments about the middle of a body lose no digits to its distance from the origin. */
    for (int32_t index = 0; index < bodies->count; index++) {
        const body_extent *extent = &bodies->quadrature->body_extents[index];
        for (int k = 0; k < 3; k++) {
            bodies->items[index].center[k] = extent->box.lower[k] / 2 + extent->box.upper[k] / 2;
        }
        bodies->items[index].spacing = extent->spacing;
    }
    bywi_integrate_bodies(bodies, 4, first_moments, NULL);
    for (body *item = bodies->items; item < bodies->items + bodies->count; item++) {
        item->area = item->sums[0];
        if (!(item->area > 0)) {
            return BYWI_FAIL(BYW_ERROR_SURFACE, "body %d (from 0) has no area at spacing %g; use a smaller spacing",
                             (int)(item - bodies->items), item->spacing);
        }
        for (int k = 0; k < 3; k++) {
            item->center[k] += item->sums[1 + k] / item->area;
        }
    }
    bywi_integrate_bodies(bodies, MAX_INTEGRALS, second_moments, NULL);
    for (body *item = bodies->items; item < bodies->items + bodies->count; item++) {
        item->volume = fabs(item->sums[0]) * item->area;
        for (int k = 0; k < 3; k++) {
            item->volume_center[k] = item->center[k] + (item->volume > 0 ? item->sums[1 + k] / item->sums[0] : 0);
        }
        memcpy(item->inertia, item->sums + 4, sizeof item->inertia);
    }
    return BYW_OK;
}

static byw_status take_places(const body_set *bodies) {
    for (int32_t index = 0; index < bodies->count; index++) {
        const body_place place = bodies->quadrature->body_places[index];
        if (place.is_cavity && place.parent == NO_BODY) {
            return BYWI_FAIL(BYW_ERROR_SURFACE,
                             "body %d (from 0) is the wall of a cavity, but at spacing %g no body is found around it; "
                             "use a smaller spacing",
                             (int)index, bodies->items[index].spacing);
        }
        bodies->items[index].enclosed_side = place.is_cavity ? OUTSIDE : INSIDE;
        bodies->items[index].parent = place.parent;
    }
    return BYW_OK;
}

static int32_t depth_of(const body_set *bodies, int32_t index) {
    int32_t depth = 0;
    while ((index = bodies->items[index].parent) != UNBOUNDED) {
        depth++;
    }
    return depth;
}

static byw_status order_outwards(body_set *bodies) {
    BYWI_TRY(BYWI_ALLOCATE(bodies->outwards, bodies->count));
    for (int32_t depth = 0, left = bodies->count; left > 0; depth++) {
        for (int32_t index = bodies->count - 1; index >= 0; index--) {
            if (depth_of(bodies, index) == depth) {
                bodies->outwards[--left] = index;
            }
        }
    }
    return BYW_OK;
}

byw_status bywi_bodies_make(const byw_quadrature *quadrature, int threads, body_set *bodies) {
    *bodies = (body_set){.quadrature = quadrature,
                         .threads = bywi_threads_for(threads, quadrature->count, 2 * PIECE_NODES),
                         .count = quadrature->body_count};
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(bodies->items, bodies->count));
    BYWI_TRY(cut_pieces(bodies));
    BYWI_TRY(measure(bodies));
    BYWI_TRY(take_places(bodies));
    return order_outwards(bodies);
}

void bywi_bodies_free(body_set *bodies) {
    free(bodies->items);
    free(bodies->outwards);
    free(bodies->piece_starts);
    free(bodies->piece_sums);
    free(bodies->body_sums);
}
