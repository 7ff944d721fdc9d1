/* A user's grid, and what is known at each of its nodes. */
#ifndef BYW_GRID_LAYOUT_H
#define BYW_GRID_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

/* Node (i, j, k) is at origin + (i, j, k) * spacing, and has the index i + shape[0] * (j + shape[1] * k). */
typedef struct {
    int64_t shape[3];
    double origin[3], spacing[3];
} grid_layout;

/* The discrete Laplacian: the paper's second-order one, or the compact one that is of sixth order on harmonic
 * functions (of fourth order where the spacings differ). */
typedef enum { SEVEN_POINTS, TWENTY_SEVEN_POINTS } stencil_kind;

/* A node's state is a sum of these: it is to be evaluated as a target, and that has been done. */
enum { NODE_WANTED = 1, NODE_KNOWN = 2 };

typedef struct {
    grid_layout layout;
    stencil_kind stencil;
    int width;          /* values a node */
    double *values;     /* width x nodes: the caller's result */
    uint8_t *states;    /* of each node */
    uint8_t *irregular; /* 1 where the surface may pass through the node's stencil, and 0 elsewhere */
} grid_field;

static inline int64_t grid_node_count(const grid_layout *layout) {
    return layout->shape[0] * layout->shape[1] * layout->shape[2];
}

static inline int64_t grid_stride(const grid_layout *layout, int axis) {
    return (axis > 0 ? layout->shape[0] : 1) * (axis > 1 ? layout->shape[1] : 1);
}

static inline bool on_face(const grid_layout *layout, int axis, int64_t index) {
    return index == 0 || index == layout->shape[axis] - 1;
}

#endif
