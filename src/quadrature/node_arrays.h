/* The arrays that a quadrature has per node, as one list for what moves or frees them all. */
#ifndef BYW_QUADRATURE_NODE_ARRAYS_H
#define BYW_QUADRATURE_NODE_ARRAYS_H

#include "quadrature/nodes.h"

#include <string.h>

typedef struct {
    size_t offset; /* of its pointer in the quadrature */
    size_t size;   /* in bytes, per node */
} node_array;

#define NODE_ARRAY(name, width)                                                                                        \
    { .offset = offsetof(byw_quadrature, name), .size = (width) * sizeof *((byw_quadrature *)NULL)->name }

enum { NODE_ARRAY_COUNT = 10 };

static const node_array node_arrays[NODE_ARRAY_COUNT] = {
    NODE_ARRAY(points, 3),           NODE_ARRAY(normals, 3),       NODE_ARRAY(weights, 1), NODE_ARRAY(bodies, 1),
    NODE_ARRAY(lattice_spacings, 1), NODE_ARRAY(node_spacings, 1), NODE_ARRAY(axes, 1),    NODE_ARRAY(feature_sizes, 1),
    NODE_ARRAY(displacements, 1),    NODE_ARRAY(normal_errors, 1)};

/* For the functions that take a pointer to a block. */
static inline void *node_array_place(byw_quadrature *quadrature, int array) {
    return (char *)quadrature + node_arrays[array].offset;
}

/* NULL for an array that the quadrature lacks, which it then does on all ranks. */
static inline char *node_array_of(const byw_quadrature *quadrature, int array) {
    char *block = NULL;
    memcpy((void *)&block, (const char *)quadrature + node_arrays[array].offset, sizeof block);
    return block;
}

#endif
