/* The blocks of the lattice near a surface, with the level set's values and the edges that may hold roots.
 *
 * A block owns its 64 nodes, and the edge that leaves each of them upwards along each axis. Each node has one value,
 * and counts as inside if that is negative, so a root on a node belongs to exactly one edge of each line. */
#ifndef BYW_QUADRATURE_BAND_H
#define BYW_QUADRATURE_BAND_H

#include "base/cpu.h"
#include "quadrature/lattice.h"

/* A block has 16 lines along each axis. Judging their edges takes one more node below and two more above. */
enum { BLOCK_LINES = BLOCK_SIDE * BLOCK_SIDE, LINE_NODES = BLOCK_SIDE + 3 };

/* One bit for each of a block's edges along one axis. */
typedef struct {
    uint64_t crossings; /* the ends differ in sign */
    uint64_t dips;      /* they agree, but the values come so close to zero that two roots may lie between */
} edge_marks;

typedef struct {
    int64_t count;
    uint64_t *keys; /* ascending */
    int32_t *slots; /* each block's place in `values`, which only grows */
    double (*values)[BLOCK_NODES];
    edge_marks (*marks)[3];
} band;

/* node is within the block. */
static inline int edge_bit(int axis, const int node[3]) {
    return BLOCK_LINES * node[axis] + BLOCK_SIDE * node[(axis + 2) % 3] + node[(axis + 1) % 3];
}

static inline void edge_node(int axis, int bit, int node[3]) {
    node[axis] = bit / BLOCK_LINES;
    node[(axis + 2) % 3] = bit / BLOCK_SIDE % BLOCK_SIDE;
    node[(axis + 1) % 3] = bit % BLOCK_SIDE;
}

/* Three magnitudes in a row have a dip if the middle one is the least, and less than their second difference. That
 * holds with room to spare wherever a parabola or a wedge through them touches zero. */
#define DIP_RATIO 3

/* The values on a block's lines. Edge `bit` runs from values[bit + BLOCK_LINES] to values[bit + 2 * BLOCK_LINES]. */
typedef struct {
    _Alignas(64) double values[LINE_NODES * BLOCK_LINES];
    bool has_below, has_above; /* whether the band holds those neighbours; if not, their values are zero */
} block_lines;

typedef edge_marks (*edge_marker)(const block_lines *lines);
ISA_DECLARE(edge_marker, bywi_edge_marker);

/* A list that grows. */
typedef struct {
    int64_t count, capacity;
    uint64_t *keys;
} key_list;

/* After a failure too, the caller clears the band, which must start zeroed. */
byw_status bywi_blocks_build(const lattice *grid, band *blocks);
void bywi_blocks_clear(band *blocks);
void bywi_blocks_get_lines(const band *blocks, int64_t block, int axis, block_lines *lines);

/* The two ways to find blocks. The caller frees the keys. Subdividing gives the whole band in ascending order.
 * Scanning gives, in any order and with repeats, some blocks of each body. */
byw_status bywi_subdivide_box(const lattice *grid, key_list *found);
byw_status bywi_scan_box(const lattice *grid, key_list *found);
byw_status bywi_append_key(key_list *list, uint64_t key);
/* Always fails, for a point on a face at which the level set is not positive. */
byw_status bywi_refuse_face(const double point[3]);

#endif
