/* Sends the nodes' arrays along both routes, one array at a time. */
#include "targets/holding.h"

#include "base/memory.h"

#include <string.h>

#define NODE_ARRAY(name, width)                                                                                        \
    { .offset = offsetof(byw_quadrature, name), .size = (width) * sizeof *((byw_quadrature *)NULL)->name }

typedef struct {
    size_t offset, size;
} node_array;

static const node_array arrays[] = {
    NODE_ARRAY(points, 3),        NODE_ARRAY(normals, 3),       NODE_ARRAY(weights, 1),
    NODE_ARRAY(bodies, 1),        NODE_ARRAY(node_spacings, 1), NODE_ARRAY(axes, 1),
    NODE_ARRAY(feature_sizes, 1), NODE_ARRAY(displacements, 1), NODE_ARRAY(normal_errors, 1)};
static const node_array *const arrays_end = arrays + sizeof arrays / sizeof *arrays;

static char *block_of(const byw_quadrature *nodes, const node_array *array) {
    char *block = NULL;
    memcpy((void *)&block, (const char *)nodes + array->offset, sizeof block);
    return block;
}

byw_status bywi_hold_home_nodes(const byw_quadrature *quadrature, holding *held) {
    memcpy(&held->nodes, quadrature, sizeof *quadrature);
    held->nodes.count = held->homing.received_count;
    held->nodes.body_starts = NULL;
    held->nodes.lattice_spacings = NULL;
    for (const node_array *array = arrays; array < arrays_end; array++) {
        memset((char *)&held->nodes + array->offset, 0, sizeof(void *));
    }
    for (const node_array *array = arrays; array < arrays_end; array++) {
        const char *own = block_of(quadrature, array);
        BYWI_TRY(own ? bywi_route_fetch(&held->homing, array->size, own, (char *)&held->nodes + array->offset)
                     : BYW_OK);
    }
    return BYW_OK;
}

static byw_status append_ghosts(const holding *held, size_t size, char *block) {
    return bywi_route_send(&held->lending, size, block, block + size * (size_t)held->homing.received_count);
}

byw_status bywi_hold_ghosts(holding *held) {
    const int64_t home_count = held->nodes.count;
    held->nodes.count += held->lending.received_count;
    for (const node_array *array = arrays; array < arrays_end; array++) {
        if (block_of(&held->nodes, array)) {
            BYWI_TRY(bywi_resize((char *)&held->nodes + array->offset, home_count, held->nodes.count, array->size));
            BYWI_TRY(append_ghosts(held, array->size, block_of(&held->nodes, array)));
        }
    }
    return BYW_OK;
}

void bywi_holding_free(holding *held) {
    bywi_route_free(&held->homing);
    bywi_route_free(&held->lending);
    for (const node_array *array = arrays; array < arrays_end; array++) {
        free(block_of(&held->nodes, array));
    }
}

double bywi_holding_bytes(const holding *held) {
    double bytes = route_bytes(&held->homing) + route_bytes(&held->lending);
    for (const node_array *array = arrays; array < arrays_end; array++) {
        bytes += block_of(&held->nodes, array) ? (double)array->size * (double)held->nodes.count : 0;
    }
    return bytes;
}

byw_status bywi_bring_to_held(const holding *held, size_t size, const void *own, void **at_held) {
    *at_held = bywi_allocate(held->nodes.count, size);
    BYWI_TRY(*at_held ? bywi_route_send(&held->homing, size, own, *at_held) : BYW_ERROR_MEMORY);
    return append_ghosts(held, size, *at_held);
}
