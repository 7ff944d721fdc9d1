/* Lists of the blocks of the lattice that a surface may pass through. */
#ifndef BYW_QUADRATURE_SEARCH_LOCATE_H
#define BYW_QUADRATURE_SEARCH_LOCATE_H

#include "quadrature/search/lattice.h"

/* A list that grows. */
typedef struct {
    int64_t count, capacity;
    uint64_t *keys;
} key_list;

/* The two ways to find blocks. Each rank finds a part, and the caller frees the keys. Subdividing gives the whole band
 * in ascending order. Scanning gives, in any order and with repeats, some blocks of each body. */
byw_status bywi_subdivide_box(const lattice *grid, key_list *found);
byw_status bywi_scan_box(const lattice *grid, key_list *found);
byw_status bywi_append_key(key_list *list, uint64_t key);

#endif
