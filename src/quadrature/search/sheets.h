/* One level set's roots on the lines of its lattices, sorted into connected sheets. Each rank has the roots of its own
 * blocks. What is not per root is the same on all. */
#ifndef BYW_QUADRATURE_SEARCH_SHEETS_H
#define BYW_QUADRATURE_SEARCH_SHEETS_H

#include "quadrature/nodes.h"
#include "quadrature/search/band.h"

enum { ROUND = 15 };

typedef struct {
    lattice grid;
    band blocks;
} lattice_level;

typedef struct {
    double point[3], normal[3];
    float sharpness; /* its lattice's spacing over the feature size */
    int32_t block;   /* in its level's band */
    int32_t body;
    uint8_t axis, level;
    bool found; /* a dip has two places for roots, and may leave both empty. One without a share is emptied */
    unsigned roundness : 4; /* the lesser curvature over the greater, from 0 up to ROUND, if adaptive */
    bool rising : 1;        /* the level set grows along the axis */
    bool on_edge : 1;       /* the normal jumps between this root and the next */
    bool is_unsettled : 1;  /* the level set jumps here, or its gradient vanishes */
    bool is_in_halo : 1;    /* a copy of another rank's root. It is emptied once the bodies are known */
} root;

typedef struct {
    int level_count;
    int64_t place_count;
    root *roots;   /* level after level, block after block, axis after axis, edge after edge */
    blend *blends; /* for each place; NULL with one level */
    double *needs; /* for each place, the spacing that the geometry needs; mostly NULL */

    int64_t count;  /* of the roots found on this rank */
    int32_t *order; /* those roots by body, and then by place */
    int32_t body_count;
    double curvature; /* the largest, times the spacing at its place */
    double thinnest;  /* neck or gap within a body, in spacings of level 0 */
    int64_t lost_count;
    lost_part *lost;
} sheets;

static inline double root_share(const sheets *found, int64_t place) {
    return found->blends ? found->blends[place].share : 1;
}

static inline int64_t first_halo_place(const band *blocks) {
    return blocks->starts[3 * blocks->count];
}

/* The place of an edge's first root, given the place of the first root of its block and axis. */
static inline int64_t edge_place(int64_t start, edge_marks marks, int bit) {
    const uint64_t before = (UINT64_C(1) << bit) - 1;
    return start + count_bits(marks.crossings & before) + (marks.dips ? 2 * count_bits(marks.dips & before) : 0);
}

#endif
