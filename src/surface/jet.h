/* What one jet tells of the surface near its point. */
#ifndef BYW_SURFACE_JET_H
#define BYW_SURFACE_JET_H

#include "base/vector3.h"
#include "surface/surface.h"

/* A gradient shorter than this counts as zero: its square would underflow. */
#define LEAST_GRADIENT 1e-150

static inline void apply_hessian(const double hessian[6], const double vector[3], double product[3]) {
    product[0] = hessian[XX] * vector[0] + hessian[XY] * vector[1] + hessian[XZ] * vector[2];
    product[1] = hessian[XY] * vector[0] + hessian[YY] * vector[1] + hessian[YZ] * vector[2];
    product[2] = hessian[XZ] * vector[0] + hessian[YZ] * vector[1] + hessian[ZZ] * vector[2];
}

/* hessian += scale * vector vector^T */
static inline void add_outer_product(double hessian[6], double scale, const double vector[3]) {
    for (int k = 0; k < 3; k++) {
        hessian[k] += scale * vector[k] * vector[k];
    }
    hessian[XY] += scale * vector[0] * vector[1];
    hessian[XZ] += scale * vector[0] * vector[2];
    hessian[YZ] += scale * vector[1] * vector[2];
}

/* Returns 1 / |gradient|, or 0 with `normal` untouched where the gradient vanishes. */
static inline double unit_normal(const double gradient[3], double normal[3]) {
    const double length = norm3(gradient);
    if (!(length > LEAST_GRADIENT && length < INFINITY)) {
        return 0;
    }
    const double inverse = 1 / length;
    for (int k = 0; k < 3; k++) {
        normal[k] = gradient[k] * inverse;
    }
    return inverse;
}

typedef struct {
    double mean, gaussian;
} curvature;

/* `inverse` is what unit_normal returned. */
static inline curvature level_curvature(const double hessian[6], const double normal[3], double inverse) {
    /* The Hessian within the tangent plane is H - n u^T - u n^T. */
    double u[3];
    apply_hessian(hessian, normal, u);
    const double half = dot3(u, normal) / 2;
    for (int k = 0; k < 3; k++) {
        u[k] -= half * normal[k];
    }
    double trace = 0;
    double squares = 0;
    for (int k = 0; k < 3; k++) {
        const int i = k / 2;
        const int j = k == 0 ? 1 : 2;
        const double diagonal = (hessian[k] - 2 * normal[k] * u[k]) * inverse;
        const double mixed = (hessian[XY + k] - normal[i] * u[j] - normal[j] * u[i]) * inverse;
        trace += diagonal;
        squares += diagonal * diagonal + 2 * mixed * mixed;
    }
    return (curvature){trace / 2, (trace * trace - squares) / 2};
}

/* The zero of value + slope t + bend t^2 / 2 nearest to t = 0, or Newton's step where there is none. slope > 0. */
static inline double quadratic_step(double value, double slope, double bend) {
    const double discriminant = slope * slope - 2 * bend * value;
    return -2 * value / (slope + (discriminant > 0 ? sqrt(discriminant) : slope));
}

static inline void clamp_to_box(const byw_surface *surface, double point[3]) {
    for (int k = 0; k < 3; k++) {
        point[k] = smaller(larger(point[k], surface->lower[k]), surface->upper[k]);
    }
}

#endif
