/* Disjoint sets that many threads may join at once. Each item has a parent, which comes before it or is itself. */
#ifndef BYW_QUADRATURE_TOPOLOGY_FOREST_H
#define BYW_QUADRATURE_TOPOLOGY_FOREST_H

#include <stdatomic.h>
#include <stdint.h>

static inline int32_t find_head(_Atomic int32_t *parents, int32_t item) {
    for (;;) {
        const int32_t parent = atomic_load_explicit(&parents[item], memory_order_relaxed);
        const int32_t above = atomic_load_explicit(&parents[parent], memory_order_relaxed);
        if (above == parent) {
            return parent;
        }
        atomic_store_explicit(&parents[item], above, memory_order_relaxed);
        item = above;
    }
}

/* A set's head is its first item, so the outcome does not depend on the order of the joins. */
static inline void join_sets(_Atomic int32_t *parents, int32_t one, int32_t other) {
    for (;;) {
        one = find_head(parents, one);
        other = find_head(parents, other);
        int32_t later = one > other ? one : other;
        if (one == other || atomic_compare_exchange_weak(&parents[later], &later, one < other ? one : other)) {
            return;
        }
    }
}

#endif
