/* The bodies of a quadrature: integrals over each, their measures, and how they lie within one another.
 *
 * A body is a connected closed sheet. A region is a connected part of space that no sheet crosses. Each bounded region
 * has one sheet around it, whose number it takes. */
#ifndef BYW_SOLVER_BODIES_H
#define BYW_SOLVER_BODIES_H

#include "base/error.h"
#include "base/vector3.h"
#include "quadrature/quadrature.h"

enum { MAX_INTEGRALS = 13, UNBOUNDED = NO_BODY };

/* The sides of a sheet, as signs along its normal. */
enum { INSIDE = BYW_INSIDE, OUTSIDE = BYW_OUTSIDE };

typedef struct {
    double spacing; /* the largest of its nodes */
    double area;
    double volume;              /* that the sheet encloses, whatever else lies there */
    double center[3];           /* the centroid of the area */
    double volume_center[3];    /* the centroid of the volume */
    double inertia[3][3];       /* the mean of |r|^2 I - r r^T over the area, with r from the center */
    int enclosed_side;          /* INSIDE, or OUTSIDE for the wall of a cavity */
    int32_t parent;             /* the nearest body around this one, or UNBOUNDED */
    double sums[MAX_INTEGRALS]; /* what bywi_integrate_bodies found last */
} body;

typedef struct {
    const byw_quadrature *quadrature;
    int threads; /* for a light loop over the nodes */
    int32_t count;
    body *items;
    int32_t *outwards; /* their numbers, with each before the body around it */
    /* This rank's nodes are cut into pieces within one body each, which threads sum apart. */
    int64_t piece_count;
    int64_t *piece_starts; /* piece_count + 1 */
    double *piece_sums;    /* MAX_INTEGRALS x piece_count */
    double *body_sums;     /* MAX_INTEGRALS x count, for the ranks to add up */
} body_set;

/* Gives some functions' values at a node. It runs on many threads at once. */
typedef void (*integrand)(const body_set *bodies, const void *context, int64_t node, double *values);

/* Works on the nodes from first to before last, which lie on one body. It runs on many threads at once. */
typedef void (*piece_task)(const void *context, int32_t index, int64_t first, int64_t last);

/* The result is to be freed after a failure too. */
byw_status bywi_bodies_make(const byw_quadrature *quadrature, int threads, body_set *bodies);
void bywi_bodies_free(body_set *bodies);
void bywi_for_pieces(const body_set *bodies, piece_task task, const void *context);
/* Sets each body's sums to the integrals of `width` functions over it, on all ranks. It is a step. */
void bywi_integrate_bodies(const body_set *bodies, int width, integrand function, const void *context);

/* The largest of an error at each node of every rank, and its place. */
byw_status bywi_find_worst(const byw_quadrature *quadrature, const double *errors, double *largest, node_mark *place);

static inline body *body_at(const body_set *bodies, int64_t node) {
    return &bodies->items[bodies->quadrature->bodies[node]];
}

/* Of a sphere, its radius. Of a plate, about its thickness. */
static inline double body_radius(const body *item) {
    return larger(3 * item->volume / item->area, item->spacing);
}

/* The region on one side of a body, or UNBOUNDED. */
static inline int32_t region_beside(const body_set *bodies, int32_t index, int side) {
    return bodies->items[index].enclosed_side == side ? index : bodies->items[index].parent;
}

#endif
