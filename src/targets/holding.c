/* Sends the nodes' arrays along both routes, one array at a time. */
#include "targets/holding.h"

#include "base/memory.h"
#include "quadrature/node_arrays.h"

byw_status bywi_hold_home_nodes(const byw_quadrature *quadrature, holding *held) {
    memcpy(&held->nodes, quadrature, sizeof *quadrature);
    held->nodes.count = held->homing.received_count;
    held->nodes.body_starts = NULL;
    for (int array = 0; array < NODE_ARRAY_COUNT; array++) {
        memset(node_array_place(&held->nodes, array), 0, sizeof(void *));
    }
    for (int array = 0; array < NODE_ARRAY_COUNT; array++) {
        const char *own = node_array_of(quadrature, array);
        if (own) {
            BYWI_TRY(
                bywi_route_fetch(&held->homing, node_arrays[array].size, own, node_array_place(&held->nodes, array)));
        }
    }
    return BYW_OK;
}

static byw_status append_ghosts(const holding *held, size_t size, char *block) {
    return bywi_route_send(&held->lending, size, block, block + size * (size_t)held->homing.received_count);
}

byw_status bywi_hold_ghosts(holding *held) {
    const int64_t home_count = held->nodes.count;
    held->nodes.count += held->lending.received_count;
    for (int array = 0; array < NODE_ARRAY_COUNT; array++) {
        if (node_array_of(&held->nodes, array)) {
            BYWI_TRY(bywi_resize(node_array_place(&held->nodes, array), home_count, held->nodes.count,
                                 node_arrays[array].size));
            BYWI_TRY(append_ghosts(held, node_arrays[array].size, node_array_of(&held->nodes, array)));
        }
    }
    return BYW_OK;
}

void bywi_holding_free(holding *held) {
    bywi_route_free(&held->homing);
    bywi_route_free(&held->lending);
    for (int array = 0; array < NODE_ARRAY_COUNT; array++) {
        free(node_array_of(&held->nodes, array));
    }
}

double bywi_holding_bytes(const holding *held) {
    double bytes = route_bytes(&held->homing) + route_bytes(&held->lending);
    for (int array = 0; array < NODE_ARRAY_COUNT; array++) {
        bytes += node_array_of(&held->nodes, array) ? (double)node_arrays[array].size * (double)held->nodes.count : 0;
    }
    return bytes;
}

byw_status bywi_bring_to_held(const holding *held, size_t size, const void *own, void **at_held) {
    *at_held = bywi_allocate(held->nodes.count, size);
    BYWI_TRY(*at_held ? bywi_route_send(&held->homing, size, own, *at_held) : BYW_ERROR_MEMORY);
    return append_ghosts(held, size, *at_held);
}
