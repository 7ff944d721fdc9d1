/* What one jet tells of the surface near its point. */
#ifndef BYW_SURFACE_JET_H
#define BYW_SURFACE_JET_H

#include "base/cpu.h"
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

/* The level surface through a jet's point. */
typedef struct {
    double normal[3];
    double inverse;                 /* 1 / |gradient|. Where the gradient vanishes, this and the normal are 0. */
    double mean, gaussian, largest; /* curvatures; the last is a magnitude */
} local_shape;

/* Newton's step, from a point near a surface, towards the least value that a function takes on it. */
typedef struct {
    double pull[3]; /* in: minus the function's gradient */
    double limit;   /* in: the step goes at most this far along the surface, and as far across it */
    double step[3]; /* out: it lands on the surface to third order */
    double normal[3];
    double inverse; /* out: 1 / |the level set's gradient|. If that vanishes, this is 0 and the rest means nothing. */
} descent;

typedef struct {
    void (*shape)(int count, const jet *levels, local_shape *shapes);
    /* `stiffness` is the function's Hessian, the same at all points, with entries of size 1 or less. */
    void (*descend)(int count, const jet *levels, const double stiffness[6], descent *steps);
} jet_loops;

ISA_DECLARE(jet_loops, bywi_jet_loops);

static inline const jet_loops *jet_loops_in_use(void) {
    static const jet_loops *const tables[] = ISA_TABLES(bywi_jet_loops);
    return tables[bywi_instruction_set()];
}

#endif
