#include "quadrature/partition.h"

#include "base/vector3.h"

/* A wide hand-over is smooth on a coarse lattice, and a narrow one keeps each direction away from steep slopes. The
 * balance was measured on spheres and on the five surfaces of the test problem, from 16 to 256 cells a side. */
partition bywi_partition_choose(const byw_options *options, double resolution) {
    const double coarseness = larger(0, 1 - resolution / 10);
    const double width = 1 / sqrt(larger(resolution, 1)) + 1.1 * coarseness * coarseness * coarseness;
    return (partition){options->method, options->theta * PI / 180, width};
}

static double bump(double component, double theta) {
    const double ratio = acos(smaller(fabs(component), 1)) / theta;
    return ratio < 1 ? exp(ratio * ratio / (ratio * ratio - 1)) : 0;
}

void bywi_partition_shares(const partition *chosen, const double normal[3], double shares[3]) {
    if (chosen->method == METHOD_CORRECTED) {
        for (int k = 0; k < 3; k++) {
            shares[k] = bump(normal[k], chosen->theta);
        }
    } else {
        /* The chance that a component beats each of the others under Gaussian noise: its spectrum falls as a Gaussian.
         * The square removes what is left where the component changes sign. */
        double beats_next[3];
        for (int k = 0; k < 3; k++) {
            beats_next[k] = erfc((fabs(normal[(k + 1) % 3]) - fabs(normal[k])) / chosen->width) / 2;
        }
        for (int k = 0; k < 3; k++) {
            shares[k] = normal[k] * normal[k] * beats_next[k] * (1 - beats_next[(k + 2) % 3]);
        }
    }
    const double scale = 1 / (shares[0] + shares[1] + shares[2]);
    for (int k = 0; k < 3; k++) {
        shares[k] *= scale;
    }
}

bool bywi_partition_weigh(const partition *chosen, const double normal[3], int axis, double *weight) {
    const bool by_paper = chosen->method == METHOD_CORRECTED;
    const double slope = fabs(normal[axis]);
    if (slope < (by_paper ? cos(chosen->theta) : 0.01)) {
        return false;
    }
    double shares[3];
    bywi_partition_shares(chosen, normal, shares);
    *weight = shares[axis] / slope;
    /* The paper keeps every root within theta of the axis, even where its weight underflows. */
    return by_paper || shares[axis] > 1e-14;
}
