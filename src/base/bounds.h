/* Boxes with faces square to the axes. */
#ifndef BYW_BASE_BOUNDS_H
#define BYW_BASE_BOUNDS_H

#include "base/vector3.h"

#include <stdbool.h>

typedef struct {
    double lower[3], upper[3];
} bounds;

static inline bounds empty_bounds(void) {
    return (bounds){.lower = {INFINITY, INFINITY, INFINITY}, .upper = {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void widen_bounds(bounds *box, const double lower[3], const double upper[3]) {
    for (int k = 0; k < 3; k++) {
        box->lower[k] = smaller(box->lower[k], lower[k]);
        box->upper[k] = larger(box->upper[k], upper[k]);
    }
}

static inline bounds bounds_around(const double point[3], double reach) {
    return (bounds){.lower = {point[0] - reach, point[1] - reach, point[2] - reach},
                    .upper = {point[0] + reach, point[1] + reach, point[2] + reach}};
}

/* Of points (3 x count). */
static inline bounds bounds_of_points(int64_t count, const double *points) {
    bounds box = empty_bounds();
    for (int64_t i = 0; i < count; i++) {
        widen_bounds(&box, points + 3 * i, points + 3 * i);
    }
    return box;
}

static inline double squared_distance_to(const bounds *box, const double point[3]) {
    double sum = 0;
    for (int k = 0; k < 3; k++) {
        const double beyond = larger(larger(box->lower[k] - point[k], point[k] - box->upper[k]), 0);
        sum += beyond * beyond;
    }
    return sum;
}

static inline bounds bounds_with_margin(const bounds *box, double margin) {
    return (bounds){.lower = {box->lower[0] - margin, box->lower[1] - margin, box->lower[2] - margin},
                    .upper = {box->upper[0] + margin, box->upper[1] + margin, box->upper[2] + margin}};
}

static inline bool bounds_meet(const bounds *box, const double lower[3], const double upper[3]) {
    bool all = true;
    for (int k = 0; k < 3; k++) {
        all &= lower[k] <= box->upper[k] && upper[k] >= box->lower[k];
    }
    return all;
}

#endif
