/* Cubes named by Morton keys: their neighbours, and a hash table that finds them in a list. */
#ifndef BYW_QUADRATURE_SEARCH_MORTON_H
#define BYW_QUADRATURE_SEARCH_MORTON_H

#include "base/sort.h"
#include "base/threads.h"

/* Undoes morton_key. */
static inline void morton_indices(uint64_t key, int32_t indices[3]) {
    for (int k = 0; k < 3; k++) {
        uint64_t x = key >> k & MORTON_X_BITS;
        x = (x | x >> 2) & UINT64_C(0x10c30c30c30c30c3);
        x = (x | x >> 4) & UINT64_C(0x100f00f00f00f00f);
        x = (x | x >> 8) & UINT64_C(0x001f0000ff0000ff);
        x = (x | x >> 16) & UINT64_C(0x001f00000000ffff);
        indices[k] = (int32_t)((x | x >> 32) & 0x1fffff);
    }
}

/* The key of the cube that is `offset` (-1, 0 or 1) cubes away along the axis. It wraps around at the ends. */
static inline uint64_t morton_step(uint64_t key, int axis, int offset) {
    const uint64_t bits = MORTON_X_BITS << axis;
    return (key & ~bits) | ((offset > 0 ? (key | ~bits) + 1 : (key & bits) + (uint64_t)offset) & bits);
}

/* The 27 cubes around one are numbered with x fastest. */
enum { AROUND = 27, OWN_CUBE = 13 };

static inline uint64_t morton_around(uint64_t key, int cube) {
    return morton_step(morton_step(morton_step(key, 0, cube % 3 - 1), 1, cube / 3 % 3 - 1), 2, cube / 9 - 1);
}

/* Indices into a list of keys that someone else owns. With `tags`, a cube is named by its key and its tag. */
typedef struct {
    const uint64_t *keys;
    const int32_t *tags;
    int bits;
    _Atomic int32_t *entries; /* 2^bits of them, -1 where empty */
} cube_table;

/* Enters `count` distinct cubes, and leaves room for `capacity`. It frees the entries that the table had. */
byw_status bywi_cube_table_fill(cube_table *table, const uint64_t *keys, const int32_t *tags, int64_t count,
                                int64_t capacity, int threads);
void bywi_cube_table_enter(const cube_table *table, int32_t index);

static inline uint64_t first_entry(const cube_table *table, uint64_t key, int32_t tag) {
    key += (uint64_t)tag << 32;
    return (key ^ key >> 29) * UINT64_C(0x9e3779b97f4a7c15) >> (64 - table->bits);
}

/* The cube's index, or -1. The tag is 0 in a table without tags. */
static inline int32_t find_cube(const cube_table *table, uint64_t key, int32_t tag) {
    for (uint64_t entry = first_entry(table, key, tag);; entry = (entry + 1) & ((UINT64_C(1) << table->bits) - 1)) {
        const int32_t index = atomic_load_explicit(&table->entries[entry], memory_order_relaxed);
        if (index < 0 || (table->keys[index] == key && (!table->tags || table->tags[index] == tag))) {
            return index;
        }
    }
}

/* find_cube for each of the cubes around one. */
void bywi_find_cubes_around(const cube_table *table, uint64_t key, int32_t tag, int32_t around[AROUND]);

#endif
