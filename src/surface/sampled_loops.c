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

/* ---- Centred differences, a node in each lane ---- */

/* What five samples along an axis become. The last two are the third differences of the first and last four. */
enum { VALUE, FIRST, SECOND, LEFT_THIRD, RIGHT_THIRD, WIDTH };

/* The highest differences that a group of 1, 2 or 3 axes may have, over the slope. A kink that small moves a normal
 * by about 1e-6. */
static const double tolerated_roughness[4] = {0, 1e-4, 1e-4, 1e-3};

ALWAYS_INLINE lanes absolute(lanes value) {
    return (lanes)((lane_bits)value & (UINT64_MAX >> 1));
}

ALWAYS_INLINE lanes gather_levels(const sample_grid *grid, const double *const nodes[LANES], int64_t offset) {
    lanes samples = {0};
    UNROLL for (int lane = 0; lane < LANES; lane++) {
        samples[lane] = nodes[lane][offset];
    }
    return (min_lanes(max_lanes(samples, splat(grid->lowest)), splat(grid->highest)) - grid->iso_value) * grid->scale;
}

ALWAYS_INLINE void difference_line(lanes *line, int stride) {
    const lanes center = line[2 * stride];
    const lanes left = line[0] - 2 * line[stride] + center;
    const lanes middle = line[stride] - 2 * center + line[3 * stride];
    const lanes right = center - 2 * line[3 * stride] + line[4 * stride];
    line[FIRST * stride] = 0.5 * (line[3 * stride] - line[stride]) - (1.0 / 12) * (right - left);
    line[VALUE * stride] = center;
    line[SECOND * stride] = middle - (1.0 / 12) * (left - 2 * middle + right);
    line[LEFT_THIRD * stride] = middle - left;
    line[RIGHT_THIRD * stride] = right - middle;
}

/* The 7-point derivatives along an axis, as corrections to add to the 5-point ones. Returns the larger of the two
 * fifth differences. center is the node's place in the box of samples. */
ALWAYS_INLINE lanes pure_corrections(const lanes *center, int stride, lanes before, lanes after, lanes corrections[2]) {
    const lanes fifth = 0.5 * (after - before) - 2 * (center[2 * stride] - center[-2 * stride]) +
                        2.5 * (center[stride] - center[-stride]);
    const lanes sixth = (after + before) - 6 * (center[2 * stride] + center[-2 * stride]) +
                        15 * (center[stride] + center[-stride]) - 20 * center[0];
    corrections[0] = (1.0 / 30) * fifth;
    corrections[1] = (1.0 / 90) * sixth;
    return absolute(fifth) + 0.5 * absolute(sixth);
}

/* The largest product of third differences along each of a group's axes. */
ALWAYS_INLINE lanes mixed_roughness(const lanes *box, int group) {
    lanes roughness = {0};
    UNROLL for (int sides = 0; sides < GROUP_COUNT; sides++) {
        if ((sides & group) == sides) {
            int at = 0;
            for (int axis = 2; axis >= 0; axis--) {
                at = at * WIDTH + (group >> axis & 1 ? LEFT_THIRD + (sides >> axis & 1) : VALUE);
            }
            roughness = max_lanes(roughness, absolute(box[at]));
        }
    }
    return roughness;
}

/* Fills the box with the differences, and roughness for each group. Returns the slope. */
static lanes difference_box(const sample_grid *grid, const double *const nodes[LANES], lanes *box, lanes *roughness) {
    static const int strides[3] = {1, WIDTH, WIDTH * WIDTH};
    for (int row = 0; row < WIDTH * WIDTH; row++) {
        const int64_t offset =
            (row % WIDTH - MIXED_REACH) * grid->stride[1] + (row / WIDTH - MIXED_REACH) * grid->stride[2];
        UNROLL for (int i = 0; i < WIDTH; i++) {
            box[row * WIDTH + i] = gather_levels(grid, nodes, offset + i - MIXED_REACH);
        }
    }
    const lanes *center = box + WIDTH * WIDTH * WIDTH / 2;
    lanes corrections[3][2];
    lanes slope = {0};
    UNROLL for (int axis = 0; axis < 3; axis++) {
        const int64_t reach = PURE_REACH * grid->stride[axis];
        roughness[1 << axis] = pure_corrections(center, strides[axis], gather_levels(grid, nodes, -reach),
                                                gather_levels(grid, nodes, reach), corrections[axis]);
        /* The smaller side, since the other may be past the band's edge. */
        slope += min_lanes(absolute(center[strides[axis]] - *center), absolute(center[-strides[axis]] - *center));
    }
    UNROLL for (int axis = 0; axis < 3; axis++) {
        for (int u = 0; u < WIDTH; u++) {
            UNROLL for (int v = 0; v < WIDTH; v++) {
                difference_line(box + u * strides[(axis + 1) % 3] + v * strides[(axis + 2) % 3], strides[axis]);
            }
        }
    }
    UNROLL for (int axis = 0; axis < 3; axis++) {
        box[FIRST * strides[axis]] += corrections[axis][0];
        box[SECOND * strides[axis]] += corrections[axis][1];
        roughness[7 - (1 << axis)] = mixed_roughness(box, 7 - (1 << axis));
    }
    roughness[7] = mixed_roughness(box, 7);
    return slope;
}

static void differentiate(const sample_grid *grid, int count, const int64_t *offsets, double *derivatives,
                          uint8_t *rough) {
    for (int start = 0; start < count; start += LANES) {
        const int used = count - start < LANES ? count - start : LANES;
        const double *nodes[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            nodes[lane] = grid->values + offsets[start + (lane < used ? lane : 0)];
        }
        lanes box[WIDTH * WIDTH * WIDTH];
        lanes roughness[GROUP_COUNT];
        const lanes slope = difference_box(grid, nodes, box, roughness);
        lane_mask groups = {0};
        UNROLL for (int group = 1; group < GROUP_COUNT; group++) {
            const lanes limit = tolerated_roughness[__builtin_popcount((unsigned)group)] * slope;
            groups |= (lane_mask)(roughness[group] >= limit) & (1 << group);
        }
        for (int lane = 0; lane < used; lane++) {
            double *record = derivatives + (start + lane) * DERIVATIVE_COUNT;
            UNROLL for (int row = 0; row < 9; row++) {
                UNROLL for (int a = 0; a < 3; a++) {
                    record[3 * row + a] = box[a + WIDTH * (row % 3 + WIDTH * (row / 3))][lane];
                }
            }
            rough[start + lane] = (uint8_t)groups[lane];
        }
    }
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
    uint64_t any_near = 0;
    UNROLL for (int corner = 0; corner < 8; corner++) {
        const int64_t i = cell[0] + (corner & 1);
        const int64_t word = word_of(band, i, cell[1] + (corner >> 1 & 1), cell[2] + (corner >> 2));
        const uint64_t near = band->near[word] & bit_of(i);
        const int64_t rank = band->starts[word] + __builtin_popcountll(band->near[word] & (bit_of(i) - 1));
        const int64_t record = near ? FAR_RECORDS + rank : (band->inside[word] & bit_of(i)) != 0;
        corners[corner] = sampled->derivatives + record * DERIVATIVE_COUNT;
        any_near |= near;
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

const sampled_loops ISA_NAME(bywi_sampled_loops) = {mark_inside, differentiate, interpolate_values, interpolate_jets};
