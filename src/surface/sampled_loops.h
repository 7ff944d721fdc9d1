/* The vector loops of a sampled level set. */
#ifndef BYW_SURFACE_SAMPLED_LOOPS_H
#define BYW_SURFACE_SAMPLED_LOOPS_H

#include "base/cpu.h"
#include "surface/sampled_band.h"
#include "surface/surface.h"

/* A node's derivative of orders (a, b, c), each up to 2 and in cells, is at a + 3 b + 9 c. */
enum { DERIVATIVE_COUNT = 27 };
/* A derivative's group is the set of axes that it is taken along, with x as bit 0. A group shares one stencil. */
enum { GROUP_COUNT = 8, ALL_GROUPS = 0xfe };
/* Centred stencils have 7 points for the derivatives along one axis, and 5 a side for the mixed ones. */
enum { PURE_REACH = 3, MIXED_REACH = 2 };
/* The records of derivatives start with those of the nodes that are not near: outside, then inside. */
enum { FAR_RECORDS = 2 };

typedef struct {
    byw_surface surface;
    double origin[3], inverse_spacing[3];
    node_band band;
    double *derivatives; /* DERIVATIVE_COUNT x records, and one more double, which vector loads reach */
} sampled_surface;

typedef struct {
    /* Sets the bits of a row's nodes that are inside. Returns false, with the bits unset, if a sample is not finite. */
    bool (*mark_inside)(const sample_grid *grid, int64_t row, uint64_t *bits);
    /* Centred derivatives (DERIVATIVE_COUNT x count) at nodes at least PURE_REACH from the faces. Bit g of rough[i] is
     * set if the samples are too rough to accept group g without looking for a better stencil. */
    void (*differentiate)(const sample_grid *grid, int count, const int64_t *offsets, double *derivatives,
                          uint8_t *rough);
    void (*values)(const sampled_surface *sampled, int64_t count, const double *points, double *values);
    void (*jets)(const sampled_surface *sampled, int64_t count, const double *points, jet *jets);
} sampled_loops;

ISA_DECLARE(sampled_loops, bywi_sampled_loops);

static inline const sampled_loops *bywi_sampled_loops(void) {
    static const sampled_loops *const tables[ISA_COUNT] = ISA_TABLES(bywi_sampled_loops);
    return tables[bywi_instruction_set()];
}

/* The cell along an axis that holds a coordinate, or the nearest one. *fraction is the place in it, from 0 to 1. */
static inline int64_t locate_cell(const sampled_surface *sampled, int axis, double coordinate, double *fraction) {
    const int64_t cells = sampled->band.shape[axis] - 1;
    const double place = (coordinate - sampled->origin[axis]) * sampled->inverse_spacing[axis];
    const double within = smaller(larger(place, 0), (double)cells);
    const int64_t cell = min_int64((int64_t)within, cells - 1);
    *fraction = within - (double)cell;
    return cell;
}

#endif
