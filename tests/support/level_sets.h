/* Level sets made of balls, and the resolution report. */
#ifndef BYW_TESTS_LEVEL_SETS_H
#define BYW_TESTS_LEVEL_SETS_H

#include "assertions.h"
#include "base/vector3.h"
#include "bodies.h"

typedef struct {
    double center[3], radius;
} ball;

/* The product of the balls' level sets is smooth, and nested balls make shells. Their minimum has kinks. */
typedef enum { PRODUCT, MINIMUM } joining;

typedef struct {
    joining way;
    int count;
    const ball *balls;
} ball_set;

static inline double ball_set_level(const ball_set *set, const double point[3], double gradient[3]) {
    double level = set->way == PRODUCT ? 1 : INFINITY;
    gradient[0] = gradient[1] = gradient[2] = 0;
    for (const ball *each = set->balls; each < set->balls + set->count; each++) {
        const double squared = each->radius * each->radius;
        const double own = squared_distance3(point, each->center) / squared - 1;
        for (int k = 0; k < 3; k++) {
            const double slope = 2 * (point[k] - each->center[k]) / squared;
            gradient[k] = set->way == PRODUCT ? gradient[k] * own + level * slope : own < level ? slope : gradient[k];
        }
        level = set->way == PRODUCT ? level * own : smaller(level, own);
    }
    return level;
}

static inline int32_t ball_set_values(void *context, int64_t count, const double *points, double *result) {
    for (int64_t i = 0; i < count; i++) {
        result[i] = ball_set_level(context, points + 3 * i, (double[3]){0});
    }
    return 0;
}

static inline int32_t ball_set_gradients(void *context, int64_t count, const double *points, double *result) {
    for (int64_t i = 0; i < count; i++) {
        (void)ball_set_level(context, points + 3 * i, result + 3 * i);
    }
    return 0;
}

/* The set must outlive the surface. The box leaves a tenth of a radius around each ball. */
static inline byw_surface *ball_set_surface(const ball_set *set, bool with_gradient) {
    double lower[3] = {INFINITY, INFINITY, INFINITY};
    double upper[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (int i = 0; i < 3 * set->count; i++) {
        const ball *each = set->balls + i / 3;
        lower[i % 3] = smaller(lower[i % 3], each->center[i % 3] - 1.1 * each->radius);
        upper[i % 3] = larger(upper[i % 3], each->center[i % 3] + 1.1 * each->radius);
    }
    byw_surface *surface = NULL;
    must(byw_surface_create_function(ball_set_values, with_gradient ? ball_set_gradients : NULL, (void *)set, lower,
                                     upper, &surface));
    return surface;
}

static inline byw_surface *ball_surface(ball shape) {
    return spheroid_surface(shape.center, shape.radius, shape.radius);
}

static inline double report_of(const byw_quadrature *quadrature, const char *name) {
    double value = NAN;
    must(byw_quadrature_get_statistic(quadrature, name, &value));
    return value;
}

static inline void random_direction(uint64_t *state, double direction[3]) {
    const double height = 2 * random_uniform(state) - 1;
    const double angle = 2 * PI * random_uniform(state);
    direction[0] = sqrt(1 - height * height) * cos(angle);
    direction[1] = sqrt(1 - height * height) * sin(angle);
    direction[2] = height;
}

/* Two balls of the given radii, `gap` apart, at a random place near the origin and in a random direction. */
static inline void random_pair(uint64_t *state, double first, double second, double gap, ball pair[2]) {
    double direction[3];
    random_direction(state, direction);
    for (int k = 0; k < 3; k++) {
        pair[0].center[k] = random_uniform(state);
        pair[1].center[k] = pair[0].center[k] + (first + second + gap) * direction[k];
    }
    pair[0].radius = first;
    pair[1].radius = second;
}

#endif
