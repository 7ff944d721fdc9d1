/* Choosing the layout that meets a level set's demands with the fewest nodes. */
#ifndef BYW_QUADRATURE_LEVELS_PLAN_H
#define BYW_QUADRATURE_LEVELS_PLAN_H

#include "quadrature/levels/layout.h"

/* This rank's part of an earlier quadrature of the same level set, by which nodes are counted. */
typedef struct {
    int64_t count;
    const double *points, *normals, *weights;
    const double *origin; /* any point in the level set's box */
} area_samples;

/* Lowers plan->spacing to the best choice, drops the demands that level 0 then meets, and sets plan->nodes. A `quick`
 * choice tries fewer spacings. Reports progress, and takes steps on options->ranks. */
byw_status bywi_choose_spacing(const area_samples *samples, bool quick, const byw_options *options, layout *plan);

#endif
