/* Ordering points along a space-filling curve, and the prefix sums that go with it. */
#ifndef BYW_BASE_SORT_H
#define BYW_BASE_SORT_H

#include "byw_abi.h"

#include <stddef.h>

enum { MORTON_BITS = 21 }; /* for each axis */

#define MORTON_X_BITS UINT64_C(0x1249249249249249)

static inline uint64_t spread_bits(uint64_t x) {
    x = (x | x << 32) & UINT64_C(0x001f00000000ffff);
    x = (x | x << 16) & UINT64_C(0x001f0000ff0000ff);
    x = (x | x << 8) & UINT64_C(0x100f00f00f00f00f);
    x = (x | x << 4) & UINT64_C(0x10c30c30c30c30c3);
    return (x | x << 2) & MORTON_X_BITS;
}

/* Interleaves three indices below 2^MORTON_BITS, x lowest. */
static inline uint64_t morton_key(uint32_t x, uint32_t y, uint32_t z) {
    return spread_bits(x) | spread_bits(y) << 1 | spread_bits(z) << 2;
}

/* The first of the ascending keys from low to before high that is at least this one, or high. */
static inline int64_t first_key_from(const uint64_t *keys, int64_t low, int64_t high, uint64_t key) {
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (keys[middle] < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Sorts keys in place, stably and in parallel. order[i] receives the former index of the key that is now at i. */
byw_status bywi_sort_keys(int64_t count, uint64_t *keys, int32_t *order, int threads);

/* Item i of `to` becomes item order[i] of `from`, for `count` items of `size` bytes. */
void bywi_pick_items(int64_t count, const int32_t *order, size_t size, const void *from, void *to, int threads);

/* Turns count sizes into count + 1 starts, in place and in parallel, and returns the total. */
int64_t bywi_sizes_to_starts(int64_t count, int64_t *sizes, int threads);

#endif
