/* Newton's step towards the least value that a function takes on a surface. */
#ifndef BYW_SURFACE_DESCENT_H
#define BYW_SURFACE_DESCENT_H

#include "surface/jet.h"

/* Solves (a b; b c) x = right, after making the matrix positive, so that the step leads downhill. */
static inline void solve_downhill(double a, double b, double c, const double right[2], double x[2]) {
    const double least = 1e-6;
    if (!(a + c > 2 * least && a * c - b * b > least * (a + c))) {
        const double lowest = (a + c) / 2 - hypot((a - c) / 2, b);
        const double shift = larger(fabs(lowest), least * (1 + fabs(a + c))) - lowest;
        a += shift;
        c += shift;
    }
    const double inverse = 1 / (a * c - b * b);
    x[0] = (c * right[0] - b * right[1]) * inverse;
    x[1] = (a * right[1] - b * right[0]) * inverse;
}

/* From a point near the surface, with the level set's jet, and `normal` and `inverse` from unit_normal. The function
 * has the gradient -pull and the Hessian `stiffness`, whose entries are of size 1 or less. The step goes at most
 * `limit` along the surface and as much across it, and lands on it to third order. */
static inline void descend_on_surface(const jet *level, const double normal[3], double inverse, const double pull[3],
                                      const double stiffness[6], double limit, double step[3]) {
    double tangents[2][3], bent[2][3], held[2][3], bent_normal[3];
    tangents3(normal, tangents[0], tangents[1]);
    apply_hessian(level->hessian, normal, bent_normal);
    const double rise = smaller(larger(-level->value * inverse, -limit), limit);
    const double multiplier = (dot3(pull, normal) - rise) * inverse;
    double right[2];
    for (int j = 0; j < 2; j++) {
        apply_hessian(level->hessian, tangents[j], bent[j]);
        apply_hessian(stiffness, tangents[j], held[j]);
        for (int k = 0; k < 3; k++) {
            held[j][k] += multiplier * bent[j][k];
        }
        right[j] = dot3(pull, tangents[j]) - rise * dot3(held[j], normal);
    }
    double slide[2];
    solve_downhill(dot3(held[0], tangents[0]), dot3(held[0], tangents[1]), dot3(held[1], tangents[1]), right, slide);
    const double squared = slide[0] * slide[0] + slide[1] * slide[1];
    const double scale = squared > limit * limit ? limit / sqrt(squared) : 1;
    double bent_step[3];
    for (int k = 0; k < 3; k++) {
        step[k] = scale * (slide[0] * tangents[0][k] + slide[1] * tangents[1][k]);
        bent_step[k] = scale * (slide[0] * bent[0][k] + slide[1] * bent[1][k]);
    }
    const double across =
        quadratic_step((level->value + dot3(step, bent_step) / 2) * inverse,
                       larger(1 + dot3(normal, bent_step) * inverse, 0.25), dot3(normal, bent_normal) * inverse);
    for (int k = 0; k < 3; k++) {
        step[k] += smaller(larger(across, -limit), limit) * normal[k];
    }
}

#endif
