#include "quadrature/partition.h"

#include "base/vector3.h"

partition bywi_partition_choose(const byw_options *options, double resolution) {
    (void)resolution;
    return (partition){options->method, options->theta * PI / 180, 8};
}

static double bump(double component, double theta) {
    const double ratio = acos(smaller(fabs(component), 1)) / theta;
    return ratio < 1 ? exp(ratio * ratio / (ratio * ratio - 1)) : 0;
}

void bywi_partition_shares(const partition *chosen, const double normal[3], double shares[3]) {
    for (int k = 0; k < 3; k++) {
        shares[k] =
            chosen->method == METHOD_CORRECTED ? bump(normal[k], chosen->theta) : pow(fabs(normal[k]), chosen->width);
    }
    const double scale = 1 / (shares[0] + shares[1] + shares[2]);
    for (int k = 0; k < 3; k++) {
        shares[k] *= scale;
    }
}

bool bywi_partition_weigh(const partition *chosen, const double normal[3], int axis, double *weight) {
    /* The paper keeps every root within theta of the axis, even where its weight underflows. */
    const double slope = fabs(normal[axis]);
    if (slope < (chosen->method == METHOD_CORRECTED ? cos(chosen->theta) : 0.01)) {
        return false;
    }
    double shares[3];
    bywi_partition_shares(chosen, normal, shares);
    *weight = shares[axis] / slope;
    return true;
}
