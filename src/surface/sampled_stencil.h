/* Derivatives at a node whose centred stencils meet a kink, the edge of a narrow band or a face of the grid. */
#ifndef BYW_SURFACE_SAMPLED_STENCIL_H
#define BYW_SURFACE_SAMPLED_STENCIL_H

#include "surface/sampled_loops.h"

enum { MAX_STENCIL = 2 * PURE_REACH + 1 };

/* For each number of points, and the node's place among them. */
typedef struct {
    double weights[MAX_STENCIL + 1][MAX_STENCIL][3][MAX_STENCIL]; /* then the derivative's order, and the point */
    double handicaps[MAX_STENCIL + 1][MAX_STENCIL];
} stencil_table;

void bywi_stencil_table_fill(stencil_table *table);

/* Sets the node's value in `record`, and the derivatives of each group in the bit set `groups`. */
void bywi_differentiate_rough(const stencil_table *table, const sample_grid *grid, const int64_t node[3], int groups,
                              double record[DERIVATIVE_COUNT]);

#endif
