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

/* result[a][b][c] receives the derivative of those orders, in cells, for a + b + c up to `order`. */
ALWAYS_INLINE void interpolate(const double *const corners[8], const double fractions[3], int order,
                               double result[3][3][3]) {
    quad weights[3][3][2];
    UNROLL for (int axis = 0; axis < 3; axis++) {
        hermite_weights(fractions[axis], order, weights[axis]);
    }
    quad along_x[3][3][2] = {0}; /* [y order][z order][end in x] */
    UNROLL for (int column = 0; column < 4; column++) {
        UNROLL for (int y_term = 0; y_term < 3; y_term++) {
            quad along_z[3] = {0};
            UNROLL for (int term = 0; term < 6; term++) {
                quad data;
                memcpy(&data, corners[column + 4 * (term / 3)] + 3 * y_term + 9 * (term % 3), sizeof data);
                UNROLL for (int c = 0; c <= order; c++) {
                    along_z[c] += weights[2][c][term / 3][term % 3] * data;
                }
            }
            UNROLL for (int c = 0; c <= order; c++) {
                UNROLL for (int b = 0; b + c <= order; b++) {
                    along_x[b][c][column & 1] += weights[1][b][column >> 1][y_term] * along_z[c];
                }
            }
        }
    }
    UNROLL for (int c = 0; c <= order; c++) {
        UNROLL for (int b = 0; b + c <= order; b++) {
            UNROLL for (int a = 0; a + b + c <= order; a++) {
                const quad terms = weights[0][a][0] * along_x[b][c][0] + weights[0][a][1] * along_x[b][c][1];
                result[a][b][c] = terms[0] + terms[1] + terms[2];
            }
        }
    }
}

static void interpolate_values(const sampled_surface *sampled, int64_t count, const double *points, double *values) {
    for (int64_t i = 0; i < count; i++) {
        const double *corners[8];
        double fractions[3];
        if (find_corners(sampled, points + 3 * i, corners, fractions)) {
            double result[3][3][3];
            interpolate(corners, fractions, 0, result);
            values[i] = result[0][0][0];
        } else {
            values[i] = corners[0][0];
        }
    }
}

static void interpolate_jets(const sampled_surface *sampled, int64_t count, const double *points, jet *jets) {
    const double x = sampled->inverse_spacing[0], y = sampled->inverse_spacing[1], z = sampled->inverse_spacing[2];
    for (int64_t i = 0; i < count; i++) {
        const double *corners[8];
        double fractions[3];
        if (!find_corners(sampled, points + 3 * i, corners, fractions)) {
            jets[i] = (jet){.value = corners[0][0]};
            continue;
        }
        double d[3][3][3];
        interpolate(corners, fractions, 2, d);
        jets[i] = (jet){d[0][0][0],
                        {d[1][0][0] * x, d[0][1][0] * y, d[0][0][1] * z},
                        {[XX] = d[2][0][0] * x * x,
                         [YY] = d[0][2][0] * y * y,
                         [ZZ] = d[0][0][2] * z * z,
                         [XY] = d[1][1][0] * x * y,
                         [XZ] = d[1][0][1] * x * z,
                         [YZ] = d[0][1][1] * y * z}};
    }
}

const sampled_loops ISA_NAME(bywi_sampled_loops) = {mark_inside, interpolate_values, interpolate_jets};
