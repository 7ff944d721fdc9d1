/* The part of the lattice that covers one level set's box, and the Morton keys of its blocks. */
#ifndef BYW_QUADRATURE_LATTICE_H
#define BYW_QUADRATURE_LATTICE_H

#include "base/options.h"
#include "base/sort.h"
#include "base/vector3.h"
#include "surface/surface.h"

/* Nodes have local indices. Those from LATTICE_MARGIN to `last` cover the box, with their ends on or beyond its faces.
 * The margin is one block, so no neighbour has a negative index. */
enum { LATTICE_MARGIN = BLOCK_SIDE };

typedef struct {
    const byw_surface *surface; /* not a group */
    const byw_options *options;
    double spacing, shift[3];
    double first[3]; /* the whole number of spacings from the shift to local index 0 */
    int32_t last[3];
} lattice;

/* Refuses a box that is too large for the spacing, or too far from the origin. */
byw_status bywi_lattice_cover(const byw_surface *surface, double spacing, const byw_options *options, lattice *grid);

/* Refuses, by memory or by count, a quadrature of about this many nodes. */
byw_status bywi_require_nodes(double nodes, double spacing, const byw_options *options);

/* Nodes beyond the box are moved onto its faces. */
static inline double lattice_coordinate(const lattice *grid, int axis, int32_t index) {
    const double coordinate = grid->shift[axis] + grid->spacing * (grid->first[axis] + index);
    return smaller(larger(coordinate, grid->surface->lower[axis]), grid->surface->upper[axis]);
}

/* The local index of a coordinate, with its fraction. */
static inline double lattice_place(const lattice *grid, int axis, double coordinate) {
    return (coordinate - grid->shift[axis]) / grid->spacing - grid->first[axis];
}

/* Undoes morton_key. */
static inline void morton_indices(uint64_t key, int32_t indices[3]) {
    for (int k = 0; k < 3; k++) {
        uint64_t x = key >> k & UINT64_C(0x1249249249249249);
        x = (x | x >> 2) & UINT64_C(0x10c30c30c30c30c3);
        x = (x | x >> 4) & UINT64_C(0x100f00f00f00f00f);
        x = (x | x >> 8) & UINT64_C(0x001f0000ff0000ff);
        x = (x | x >> 16) & UINT64_C(0x001f00000000ffff);
        indices[k] = (int32_t)((x | x >> 32) & 0x1fffff);
    }
}

/* The key of the cube that is offsets[k] (-1, 0 or 1) cubes away along each axis. It wraps around at the ends. */
static inline uint64_t morton_neighbour(uint64_t key, const int offsets[3]) {
    for (int k = 0; k < 3; k++) {
        const uint64_t bits = UINT64_C(0x1249249249249249) << k;
        if (offsets[k] != 0) {
            key = (key & ~bits) | ((offsets[k] > 0 ? (key | ~bits) + 1 : (key & bits) - 1) & bits);
        }
    }
    return key;
}

/* The 27 cubes around one are numbered with x fastest, from 0 to 26. */
enum { AROUND = 27, OWN_CUBE = 13 };

static inline uint64_t morton_around(uint64_t key, int cube) {
    return morton_neighbour(key, (const int[]){cube % 3 - 1, cube / 3 % 3 - 1, cube / 9 - 1});
}

/* The index of `key` among ascending keys from first to end, or -1. It is quickest for keys close to keys[near]. */
int64_t bywi_find_key(const uint64_t *keys, int64_t first, int64_t end, int64_t near, uint64_t key);

#endif
