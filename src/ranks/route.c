/* Sorts deliveries by rank, and packs values in that order. */
#include "ranks/route.h"

#include "base/check.h"
#include "base/memory.h"
#include "base/sort.h"

#include <string.h>

byw_status bywi_add_delivery(delivery_list *list, int64_t item, int rank) {
    if (list->count == list->capacity) {
        BYWI_TRY(BYWI_RESIZE(list->entries, list->count, 2 * list->capacity + 1024));
        list->capacity = 2 * list->capacity + 1024;
    }
    list->entries[list->count++] = (delivery){.item = (int32_t)item, .rank = rank};
    return BYW_OK;
}

byw_status bywi_trade_starts(const rank_group *ranks, const int64_t *sent_starts, int64_t *received_starts) {
    const int rank_count = bywi_rank_count(ranks);
    int64_t *counts = NULL;
    BYWI_TRY(BYWI_ALLOCATE(counts, rank_count));
    for (int rank = 0; rank < rank_count; rank++) {
        counts[rank] = sent_starts[rank + 1] - sent_starts[rank];
    }
    const byw_status status = bywi_exchange(ranks, sizeof *counts, counts, NULL, received_starts, NULL);
    free(counts);
    BYWI_TRY(status);
    (void)bywi_sizes_to_starts(rank_count, received_starts, 1);
    return BYW_OK;
}

byw_status bywi_route_make(const rank_group *ranks, int64_t count, const delivery *deliveries, route *made) {
    const int rank_count = bywi_rank_count(ranks);
    *made = (route){.ranks = ranks, .sent_count = count};
    BYWI_TRY(BYWI_ALLOCATE(made->items, count));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(made->sent_starts, rank_count + 2));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(made->received_starts, rank_count + 1));
    /* Each count lies two places on. It becomes a start one place on, and moves to its own place as it is filled. */
    int64_t *starts = made->sent_starts;
    for (int64_t i = 0; i < count; i++) {
        starts[deliveries[i].rank + 2]++;
    }
    for (int rank = 0; rank < rank_count; rank++) {
        starts[rank + 2] += starts[rank + 1];
    }
    for (int64_t i = 0; i < count; i++) {
        made->items[starts[deliveries[i].rank + 1]++] = deliveries[i].item;
    }
    BYWI_TRY(bywi_trade_starts(ranks, made->sent_starts, made->received_starts));
    made->received_count = made->received_starts[rank_count];
    if (made->received_count > MAX_POINTS) {
        return BYWI_FAIL(BYW_ERROR_LIMIT,
                         "one rank would get %.3g nodes or targets, past the limit of %.2g; use more ranks, or fewer "
                         "targets at a time",
                         (double)made->received_count, (double)MAX_POINTS);
    }
    return BYW_OK;
}

void bywi_route_free(route *way) {
    free(way->items);
    free(way->sent_starts);
    free(way->received_starts);
    *way = (route){0};
}

byw_status bywi_route_send(const route *way, size_t size, const void *values, void *received) {
    char *packed = bywi_allocate(way->sent_count, size);
    if (!packed) {
        return BYW_ERROR_MEMORY;
    }
    bywi_pick_items(way->sent_count, way->items, size, values, packed, 1);
    const byw_status status = bywi_exchange(way->ranks, size, packed, way->sent_starts, received, way->received_starts);
    free(packed);
    return status;
}

byw_status bywi_route_fetch(const route *way, size_t size, const void *values, void *pointer_to_block) {
    void *block = bywi_allocate(way->received_count, size);
    memcpy(pointer_to_block, (const void *)&block, sizeof block);
    return block ? bywi_route_send(way, size, values, block) : BYW_ERROR_MEMORY;
}

byw_status bywi_route_answer(const route *way, size_t size, const void *answers, void *values) {
    char *packed = bywi_allocate(way->sent_count, size);
    if (!packed) {
        return BYW_ERROR_MEMORY;
    }
    const byw_status status = bywi_exchange(way->ranks, size, answers, way->received_starts, packed, way->sent_starts);
    for (int64_t i = 0; status == BYW_OK && i < way->sent_count; i++) {
        memcpy((char *)values + size * (size_t)way->items[i], packed + size * (size_t)i, size);
    }
    free(packed);
    return status;
}
