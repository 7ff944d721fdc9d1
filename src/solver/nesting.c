#include "solver/nesting.h"

#include "base/memory.h"
#include "base/vector3.h"

enum { PROBES = 8 };

/* In spacings: from this far, the plain sum gives a sheet's solid angle well enough to tell its sides apart. */
#define CLEAR_DISTANCE 2.0

typedef struct {
    double lower[3], upper[3];
} box;

/* A box around a body, with a margin for the surface between its nodes. */
static box box_around(const byw_quadrature *quadrature, int32_t index) {
    box found = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int64_t node = quadrature->body_starts[index]; node < quadrature->body_starts[index + 1]; node++) {
        for (int k = 0; k < 3; k++) {
            found.lower[k] = smaller(found.lower[k], quadrature->points[3 * node + k] - quadrature->spacing);
            found.upper[k] = larger(found.upper[k], quadrature->points[3 * node + k] + quadrature->spacing);
        }
    }
    return found;
}

static bool box_holds(const box *outer, const double point[3]) {
    bool holds = true;
    for (int k = 0; k < 3; k++) {
        holds &= outer->lower[k] <= point[k] && point[k] <= outer->upper[k];
    }
    return holds;
}

/* Positive if the body encloses the point. The magnitude is the point's distance from the sheet in spacings, up to
 * CLEAR_DISTANCE. */
static double depth_within(const body_set *bodies, int32_t index, const double point[3]) {
    const byw_quadrature *quadrature = bodies->quadrature;
    double solid_angle = 0;
    double nearest = CLEAR_DISTANCE * quadrature->spacing;
    double height = 0;
    bool near = false;
    for (int64_t node = quadrature->body_starts[index]; node < quadrature->body_starts[index + 1]; node++) {
        double r[3];
        subtract3(point, quadrature->points + 3 * node, r);
        const double distance = norm3(r);
        const double along_normal = dot3(r, quadrature->normals + 3 * node);
        if (distance < nearest) {
            nearest = distance;
            height = along_normal;
            near = true;
        } else if (!near) {
            solid_angle += quadrature->weights[node] / (distance * distance) * (along_normal / distance);
        }
    }
    if (near) {
        return bodies->items[index].enclosed_side * height / quadrature->spacing;
    }
    return fabs(solid_angle) > 2 * PI ? CLEAR_DISTANCE : -CLEAR_DISTANCE;
}

/* Sheets never cross, so any node of the inner one tells. They may almost touch, so the clearest of a few decides. */
static bool encloses(const body_set *bodies, int32_t outer, int32_t inner) {
    const int64_t *range = bodies->quadrature->body_starts + inner;
    double clearest = 0;
    for (int probe = 0; probe < PROBES && fabs(clearest) < CLEAR_DISTANCE; probe++) {
        const int64_t node = range[0] + (range[1] - range[0]) * probe / PROBES;
        const double depth = depth_within(bodies, outer, bodies->quadrature->points + 3 * node);
        clearest = fabs(depth) > fabs(clearest) ? depth : clearest;
    }
    return clearest > 0;
}

/* The smallest body around this one. Solids and cavities alternate. */
static int32_t find_parent(const body_set *bodies, const box *boxes, int32_t index) {
    const body *item = &bodies->items[index];
    const double *point = bodies->quadrature->points + 3 * bodies->quadrature->body_starts[index];
    int32_t parent = UNBOUNDED;
    double parent_volume = INFINITY;
    for (int32_t other = 0; other < bodies->count; other++) {
        const body *candidate = &bodies->items[other];
        if (candidate->enclosed_side != item->enclosed_side && candidate->volume > item->volume &&
            candidate->volume < parent_volume && box_holds(&boxes[other], point) && encloses(bodies, other, index)) {
            parent = other;
            parent_volume = candidate->volume;
        }
    }
    return parent;
}

/* The first cavity that has no parent, or -1. */
static int32_t find_orphan(const body_set *bodies) {
    for (int32_t index = 0; index < bodies->count; index++) {
        if (bodies->items[index].enclosed_side == OUTSIDE && bodies->items[index].parent == UNBOUNDED) {
            return index;
        }
    }
    return -1;
}

byw_status bywi_find_parents(const body_set *bodies) {
    if (find_orphan(bodies) < 0) {
        return BYW_OK;
    }
    box *boxes = NULL;
    BYWI_TRY(BYWI_ALLOCATE(boxes, bodies->count));
#pragma omp parallel for schedule(dynamic) num_threads(bodies->threads)
    for (int32_t index = 0; index < bodies->count; index++) {
        boxes[index] = box_around(bodies->quadrature, index);
    }
#pragma omp parallel for schedule(dynamic) num_threads(bodies->threads)
    for (int32_t index = 0; index < bodies->count; index++) {
        bodies->items[index].parent = find_parent(bodies, boxes, index);
    }
    free(boxes);
    const int32_t orphan = find_orphan(bodies);
    if (orphan >= 0) {
        return BYWI_FAIL(BYW_ERROR_SURFACE,
                         "body %d (from 0) is the wall of a cavity, but at spacing %g no body is found around it; use "
                         "a smaller spacing",
                         (int)orphan, bodies->quadrature->spacing);
    }
    return BYW_OK;
}
