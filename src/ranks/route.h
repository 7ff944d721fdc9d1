/* Where items go among the ranks. A route is found once, and then carries any values of the same items, either way. */
#ifndef BYW_RANKS_ROUTE_H
#define BYW_RANKS_ROUTE_H

#include "ranks/ranks.h"

/* One item for one rank, which may be this one. An item may go to several. */
typedef struct {
    int32_t item, rank;
} delivery;

/* A list that grows. It starts zeroed. */
typedef struct {
    int64_t count, capacity;
    delivery *entries;
} delivery_list;

byw_status bywi_add_delivery(delivery_list *list, int64_t item, int rank);

/* A rank receives the items of one rank after another, each in the order of their deliveries. */
typedef struct {
    const rank_group *ranks; /* borrowed */
    int64_t sent_count, received_count;
    int32_t *items;                         /* that are sent, by rank */
    int64_t *sent_starts, *received_starts; /* for each rank, and their end */
} route;

/* From the starts of what this rank sends to each, finds those of what it receives. Both have their end too. */
byw_status bywi_trade_starts(const rank_group *ranks, const int64_t *sent_starts, int64_t *received_starts);

/* After a failure too, the caller frees the route, which must start zeroed. */
byw_status bywi_route_make(const rank_group *ranks, int64_t count, const delivery *deliveries, route *made);
void bywi_route_free(route *way);

/* `values` has `size` bytes for each of this rank's items, and `received` gets as many for each that arrives. */
byw_status bywi_route_send(const route *way, size_t size, const void *values, void *received);
/* The same into a new block, which the caller frees after a failure too. */
byw_status bywi_route_fetch(const route *way, size_t size, const void *values, void *pointer_to_block);
/* The other way: each item gets the answer of the rank that it went to. If that is several, the last one's stands. To
 * see them all, use bywi_exchange with the route's starts. */
byw_status bywi_route_answer(const route *way, size_t size, const void *answers, void *values);

static inline double route_bytes(const route *way) {
    return (double)sizeof *way->items * (double)way->sent_count;
}

#endif
