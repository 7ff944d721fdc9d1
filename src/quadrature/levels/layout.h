/* The lattices of one level set, as the few facts that they follow from. Level l has the spacing of level 0 over 2^l.
 * Margins are no part of a layout, so they do not pile up when it is refined again. */
#ifndef BYW_QUADRATURE_LEVELS_LAYOUT_H
#define BYW_QUADRATURE_LEVELS_LAYOUT_H

#include "quadrature/weights/partition.h"

#include <math.h>

/* A demand is met by a spacing up to this many times its own, which adds about a third to the error. */
static inline double demand_slack(double accuracy) {
    return 1 + 0.15 / fmax(-log10(accuracy), 3);
}

/* The spacing that is wanted throughout a small cube. */
typedef struct {
    double center[3], half_side;
    double spacing;
} demand;

typedef struct {
    double spacing;  /* of level 0. No later layout has a larger one */
    double widest;   /* what the smoothest part needs, from which the option max_levels counts */
    double shift[3]; /* each lattice is shift + its spacing Z^3 */
    double accuracy; /* that the blends between levels keep; 0 for the one lattice of a given spacing */
    double nodes;    /* about the number that it gives; 0 if that is not known */
    partition partition;
    bool keeps_partition; /* or else it is chosen once the roots are found */
    int64_t demand_count;
    demand *demands; /* this rank's part of those below `spacing` */
} layout;

#endif
