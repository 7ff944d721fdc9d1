#include "surface/sampled_loops.h"

#include "base/simd.h"

/* ---- Signs ---- */

static bool mark_inside(const sample_grid *grid, int64_t row, uint64_t *bits) {
    const int64_t size = grid->shape[0];
    const double *samples = grid->values + row * size;
    /* Only a full exponent carries into the sign. On the bits, so that a host which traps on a NaN survives. */
    uint64_t carries = 0;
    for (int64_t i = 0; i < size; i++) {
        uint64_t sample = 0;
        memcpy(&sample, samples + i, sizeof sample);
        carries |= (sample & UINT64_C(0x7ff) << 52) + (UINT64_C(1) << 52);
    }
    if (carries >> 63) {
        return false;
    }
    const double sign = grid->scale < 0 ? -1 : 1;
    const double threshold = sign * grid->iso_value;
    for (int64_t start = 0; start < size; start += WORD_BITS) {
        const int64_t count = min_int64(size - start, WORD_BITS);
        uint64_t word = 0;
        int64_t i = 0;
        for (; i + LANES <= count; i += LANES) {
            word |= (uint64_t)less_bits(sign * load_lanes(samples + start + i), splat(threshold)) << i;
        }
        for (; i < count; i++) {
            word |= (uint64_t)(sign * samples[start + i] < threshold) << i;
        }
        *bits++ = word;
    }
    return true;
}

/* ---- Interpolation ---- */

/* The three orders along x, and a fourth number that is not used. */
typedef double quad __attribute__((vector_size(4 * sizeof(double))));

/* The quintics with a unit value, slope or second derivative at one end of a cell: [end][power][which]. */
static const quad hermite[2][6] = {
    {{1, 0, 0}, {0, 1, 0}, {0, 0, 0.5}, {-10, -6, -1.5}, {15, 8, 1.5}, {-6, -3, -0.5}},
    {{0, 0, 0}, {0, 0, 0}, {0, 0, 0}, {10, -4, 0.5}, {-15, 7, -1}, {6, -3, 0.5}},
};

/* weights[d][end] holds the d-th derivatives of an end's three quintics, for d up to `order`. */
ALWAYS_INLINE void hermite_weights(double t, int order, quad weights[3][2]) {
    UNROLL for (int d = 0; d <= order; d++) {
        UNROLL for (int end = 0; end < 2; end++) {
            quad sum = {0};
            UNROLL for (int power = 5; power >= d; power--) {
                const double factor = (d > 0 ? power : 1) * (d > 1 ? power - 1 : 1);
                sum = power == 5 ? factor * hermite[end][power] : sum * t + factor * hermite[end][power];
            }
            weights[d][end] = sum;
        }
    }
}

enum { LOOK_AHEAD = 8 };

typedef struct {
    const double *corners[8];
    double fractions[3];
    bool near;
} located_point;

/* The records of the corners of a point's cell, with x fastest. Returns whether any corner is near the surface. */
ALWAYS_INLINE bool find_corners(const sampled_surface *sampled, const double point[3], const double *corners[8],
                                double fractions[3]) {
    const node_band *band = &sampled->band;
    int64_t cell[3];
    UNROLL for (int axis = 0; axis < 3; axis++) {
        cell[axis] = locate_cell(sampled, axis, point[axis], &fractions[axis]);
    }
    bool any_near = false;
    UNROLL for (int row = 0; row < 4; row++) {
        const int64_t word = word_of(band, cell[0], cell[1] + row % 2, cell[2] + row / 2);
        int64_t next =
            FAR_RECORDS + band->starts[word] + __builtin_popcountll(band->near[word] & (bit_of(cell[0]) - 1));
        UNROLL for (int end = 0; end < 2; end++) {
            const uint64_t bit = bit_of(cell[0] + end);
            const int64_t at = word + (end && bit == 1);
            const bool near = band->near[at] & bit;
            const int64_t record = near ? next : (band->inside[at] & bit) != 0;
            corners[2 * row + end] = sampled->derivatives + record * DERIVATIVE_COUNT;
            next += near;
            any_near |= near;
        }
    }
    return any_near;
}

/* Reduces the four corners at one end in x along z, then y. sums[b][c] has the derivatives of those orders. */
ALWAYS_INLINE void reduce_face(const double *const *corners, const quad y_weights[3][2], const quad z_weights[3][6],
                               int order, quad sums[3][3]) {
#pragma GCC unroll 1
    for (int y_end = 0; y_end < 2; y_end++) {
        quad along_z[3][3] = {0};
        UNROLL for (int term = 0; term < 6; term++) {
            UNROLL for (int y_term = 0; y_term < 3; y_term++) {
                quad data;
                memcpy(&data, corners[2 * y_end + 4 * (term / 3)] + 3 * y_term + 9 * (term % 3), sizeof data);
                UNROLL for (int c = 0; c <= order; c++) {
                    along_z[y_term][c] = term ? along_z[y_term][c] + z_weights[c][term] * data : z_weights[c][0] * data;
                }
            }
        }
        UNROLL for (int c = 0; c <= order; c++) {
            UNROLL for (int b = 0; b + c <= order; b++) {
                const quad *weights = &y_weights[b][y_end];
                sums[b][c] +=
                    (*weights)[0] * along_z[0][c] + (*weights)[1] * along_z[1][c] + (*weights)[2] * along_z[2][c];
            }
        }
    }
}

/* result[a][b][c] receives the derivative of those orders, in cells, for a + b + c up to `order`. */
ALWAYS_INLINE void interpolate(const located_point *point, int order, double result[3][3][3]) {
    quad weights[3][3][2];
#pragma GCC unroll 1
    for (int axis = 0; axis < 3; axis++) {
        hermite_weights(point->fractions[axis], order, weights[axis]);
    }
    quad z_weights[3][6];
    quad sums[2][3][3];
    UNROLL for (int c = 0; c <= order; c++) {
        UNROLL for (int term = 0; term < 6; term++) {
            z_weights[c][term] = weights[2][c][term / 3][term % 3] - (quad){0};
        }
        UNROLL for (int b = 0; b + c <= order; b++) {
            sums[0][b][c] = sums[1][b][c] = (quad){0};
        }
    }
#pragma GCC unroll 1
    for (int end = 0; end < 2; end++) {
        reduce_face(point->corners + end, weights[1], z_weights, order, sums[end]);
    }
    UNROLL for (int c = 0; c <= order; c++) {
        UNROLL for (int b = 0; b + c <= order; b++) {
            UNROLL for (int a = 0; a + b + c <= order; a++) {
                const quad terms = weights[0][a][0] * sums[0][b][c] + weights[0][a][1] * sums[1][b][c];
                result[a][b][c] = terms[0] + terms[1] + terms[2];
            }
        }
    }
}

/* The records are mostly out of the cache, so several points ask for theirs before any is needed. */
static int locate_points(const sampled_surface *sampled, int64_t remaining, const double *points,
                         located_point located[LOOK_AHEAD]) {
    const int count = (int)min_int64(remaining, LOOK_AHEAD);
    for (int i = 0; i < count; i++) {
        located[i].near = find_corners(sampled, points + 3 * i, located[i].corners, located[i].fractions);
        for (int row = 0; row < 4 && located[i].near; row++) {
            UNROLL for (int at = 0; at < 2 * DERIVATIVE_COUNT; at += 8) {
                __builtin_prefetch(located[i].corners[2 * row + at / DERIVATIVE_COUNT] + at % DERIVATIVE_COUNT);
            }
        }
    }
    return count;
}

static void interpolate_values(const sampled_surface *sampled, int64_t count, const double *points, double *values) {
    for (int64_t start = 0; start < count; start += LOOK_AHEAD) {
        located_point located[LOOK_AHEAD];
        const int used = locate_points(sampled, count - start, points + 3 * start, located);
        for (int i = 0; i < used; i++) {
            double d[3][3][3];
            d[0][0][0] = located[i].corners[0][0];
            if (located[i].near) {
                interpolate(&located[i], 0, d);
            }
            values[start + i] = d[0][0][0];
        }
    }
}

static void interpolate_jets(const sampled_surface *sampled, int64_t count, const double *points, jet *jets) {
    const double x = sampled->inverse_spacing[0], y = sampled->inverse_spacing[1], z = sampled->inverse_spacing[2];
    for (int64_t start = 0; start < count; start += LOOK_AHEAD) {
        located_point located[LOOK_AHEAD];
        const int used = locate_points(sampled, count - start, points + 3 * start, located);
        for (int i = 0; i < used; i++) {
            if (!located[i].near) {
                jets[start + i] = (jet){.value = located[i].corners[0][0]};
                continue;
            }
            double d[3][3][3];
            interpolate(&located[i], 2, d);
            jets[start + i] = (jet){d[0][0][0],
                                    {d[1][0][0] * x, d[0][1][0] * y, d[0][0][1] * z},
                                    {[XX] = d[2][0][0] * x * x,
                                     [YY] = d[0][2][0] * y * y,
                                     [ZZ] = d[0][0][2] * z * z,
                                     [XY] = d[1][1][0] * x * y,
                                     [XZ] = d[1][0][1] * x * z,
                                     [YZ] = d[0][1][1] * y * z}};
        }
    }
}

const sampled_loops ISA_NAME(bywi_sampled_loops) = {mark_inside, interpolate_values, interpolate_jets};
