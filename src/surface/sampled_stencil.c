/* As in ENO schemes, the stencil is the box of samples around the node with the smallest high differences. A box of w
 * points a side has two differences of order w - 2 along each axis. Its roughness is the largest, since a kink can
 * hide from one of them but not from both. A narrower box wins only where the differences grow with their order. */
#include "surface/sampled_stencil.h"

#include <string.h>

enum { MIN_STENCIL = 3, MAX_PATCH = 125 };

/* A box's roughness counts this many times more for each cell that it is off centre, and for each point it lacks. */
#define SHIFT_HANDICAP 3.0
#define WIDTH_HANDICAP 2.0
/* Differences above this many times the slope are jumps to the filler beyond a narrow band. */
#define JUMP 4.0

/* The samples that a group's stencil is chosen from. Along the axes outside the group it has one point. */
typedef struct {
    int size[3], stride[3], node[3];
    int count;
    double levels[MAX_PATCH];
} patch;

typedef struct {
    int width; /* 0 if every box holds a jump */
    int start[3];
} stencil;

/* The derivatives at point `node` of the polynomial that is 1 at `point` and 0 at the others. */
static void lagrange_derivatives(int width, int node, int point, double weights[3][MAX_STENCIL]) {
    double taylor[3] = {1, 0, 0};
    for (int other = 0; other < width; other++) {
        for (int order = 2; order >= 0 && other != point; order--) {
            taylor[order] = (taylor[order] * (node - other) + (order ? taylor[order - 1] : 0)) / (point - other);
        }
    }
    for (int order = 0; order < 3; order++) {
        weights[order][point] = order == 2 ? 2 * taylor[order] : taylor[order];
    }
}

void bywi_stencil_table_fill(stencil_table *table) {
    for (int width = 1; width <= MAX_STENCIL; width++) {
        for (int node = 0; node < width; node++) {
            for (int point = 0; point < width; point++) {
                lagrange_derivatives(width, node, point, table->weights[width][node]);
            }
            table->handicaps[width][node] =
                pow(SHIFT_HANDICAP, fabs(node - 0.5 * (width - 1))) * pow(WIDTH_HANDICAP, MAX_STENCIL - width);
        }
    }
}

static void load_patch(const sample_grid *grid, const int64_t node[3], int group, int reach, patch *out) {
    int64_t corner = 0;
    out->count = 1;
    for (int axis = 0; axis < 3; axis++) {
        const int wanted = group >> axis & 1 ? reach : 0;
        out->node[axis] = (int)min_int64(wanted, node[axis]);
        out->size[axis] = out->node[axis] + 1 + (int)min_int64(wanted, grid->shape[axis] - 1 - node[axis]);
        out->stride[axis] = out->count;
        out->count *= out->size[axis];
        corner += (node[axis] - out->node[axis]) * grid->stride[axis];
    }
    double *level = out->levels;
    for (int k = 0; k < out->size[2]; k++) {
        for (int j = 0; j < out->size[1]; j++) {
            for (int i = 0; i < out->size[0]; i++) {
                *level++ = level_at(grid, corner + i + j * grid->stride[1] + k * grid->stride[2]);
            }
        }
    }
}

/* Offers each box of this width that holds the node. roughness is indexed by a box's first point. */
static void compare_boxes(const stencil_table *table, const patch *samples, int width, const double *roughness,
                          double jump, double *least, stencil *best) {
    int first[3];
    int last[3];
    const double *handicaps[3];
    for (int axis = 0; axis < 3; axis++) {
        const int side = samples->size[axis] > 1 ? width : 1;
        first[axis] = (int)max_int64(samples->node[axis] - side + 1, 0);
        last[axis] = (int)min_int64(samples->node[axis], samples->size[axis] - side);
        handicaps[axis] = table->handicaps[side] + samples->node[axis];
    }
    for (int k = first[2]; k <= last[2]; k++) {
        for (int j = first[1]; j <= last[1]; j++) {
            for (int i = first[0]; i <= last[0]; i++) {
                const double found = roughness[i + j * samples->stride[1] + k * samples->stride[2]];
                const double cost = found * handicaps[0][-i] * handicaps[1][-j] * handicaps[2][-k];
                if (cost <= *least && found <= jump) {
                    *least = cost;
                    *best = (stencil){width, {i, j, k}};
                }
            }
        }
    }
}

static stencil choose_stencil(const stencil_table *table, const patch *samples, int widest, double jump) {
    stencil best = {0};
    double least = INFINITY;
    double differences[MAX_PATCH];
    double roughness[MAX_PATCH];
    memcpy(differences, samples->levels, (size_t)samples->count * sizeof *differences);
    /* The patch is differenced as one long row. Entries that wrap around an edge belong to no box. */
    int count = samples->count;
    for (int width = MIN_STENCIL; width <= widest; width++) {
        for (int axis = 0; axis < 3; axis++) {
            const int stride = samples->size[axis] > 1 ? samples->stride[axis] : 0;
            count -= stride;
            for (int at = 0; at < count && stride; at++) {
                differences[at] = differences[at + stride] - differences[at];
            }
        }
        for (int at = 0; at < count; at++) {
            roughness[at] = fabs(differences[at]);
        }
        for (int axis = 0, boxes = count; axis < 3; axis++) {
            const int stride = samples->size[axis] > 1 ? samples->stride[axis] : 0;
            boxes -= stride;
            for (int at = 0; at < boxes && stride; at++) {
                roughness[at] = larger(roughness[at], roughness[at + stride]);
            }
        }
        compare_boxes(table, samples, width, roughness, jump, &least, &best);
    }
    return best;
}

/* Each axis of the group in turn is reduced to its two derivatives, in place. */
static void apply_stencil(const stencil_table *table, patch *samples, stencil box, double record[DERIVATIVE_COUNT]) {
    static const int record_strides[3] = {1, 3, 9};
    int size[3];
    double *levels = samples->levels;
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = samples->size[axis] > 1 ? box.width : 1;
        levels += box.start[axis] * samples->stride[axis];
    }
    for (int axis = 0; axis < 3; axis++) {
        if (samples->size[axis] == 1) {
            continue;
        }
        const double(*weights)[MAX_STENCIL] = table->weights[box.width][samples->node[axis] - box.start[axis]];
        const int stride = samples->stride[axis], u_axis = (axis + 1) % 3, v_axis = (axis + 2) % 3;
        for (int u = 0; u < size[u_axis]; u++) {
            for (int v = 0; v < size[v_axis]; v++) {
                double *line = levels + u * samples->stride[u_axis] + v * samples->stride[v_axis];
                double first = 0, second = 0;
                for (int point = 0; point < box.width; point++) {
                    first += weights[1][point] * line[point * stride];
                    second += weights[2][point] * line[point * stride];
                }
                line[0] = first;
                line[stride] = second;
            }
        }
        size[axis] = 2;
        record += record_strides[axis];
    }
    for (int k = 0; k < size[2]; k++) {
        for (int j = 0; j < size[1]; j++) {
            for (int i = 0; i < size[0]; i++) {
                record[i + 3 * j + 9 * k] = box.width ? levels[i + j * samples->stride[1] + k * samples->stride[2]] : 0;
            }
        }
    }
}

/* The rise across a cell's diagonal at the neighbour closest to the surface, whose own neighbours lie within any
 * band. *closest receives the size of the level there. */
static double local_slope(const sample_grid *grid, const int64_t node[3], double *closest) {
    patch around;
    load_patch(grid, node, GROUP_COUNT - 1, 1, &around);
    int best = 0;
    for (int at = 1; at < around.count; at++) {
        best = fabs(around.levels[at]) < fabs(around.levels[best]) ? at : best;
    }
    *closest = fabs(around.levels[best]);
    const int place[3] = {best % around.size[0], best % around.stride[2] / around.size[0], best / around.stride[2]};
    int64_t neighbour[3];
    int64_t offset = 0;
    for (int axis = 0; axis < 3; axis++) {
        neighbour[axis] = node[axis] + place[axis] - around.node[axis];
        offset += neighbour[axis] * grid->stride[axis];
    }
    double slope = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double before = level_at(grid, offset - (neighbour[axis] > 0 ? grid->stride[axis] : 0));
        const double after =
            level_at(grid, offset + (neighbour[axis] + 1 < grid->shape[axis] ? grid->stride[axis] : 0));
        const double low = smaller(fabs(before - around.levels[best]), fabs(after - around.levels[best]));
        const double high = larger(fabs(before - around.levels[best]), fabs(after - around.levels[best]));
        /* A step a thousand times the typical one, which is 1, and the opposite one is filler after all. */
        slope += high < 1e3 * larger(low, 1) ? high : low;
    }
    return slope;
}

void bywi_differentiate_rough(const stencil_table *table, const sample_grid *grid, const int64_t node[3], int groups,
                              double record[DERIVATIVE_COUNT]) {
    /* By the number of axes. Wholly one-sided boxes are offered, except for the derivatives along all three, which
     * weigh least and cost most. */
    static const int widest[4] = {0, MAX_STENCIL, 2 * MIXED_REACH + 1, 2 * MIXED_REACH + 1};
    static const int reach[4] = {0, 2 * PURE_REACH, 2 * MIXED_REACH, MIXED_REACH};
    double closest = 0;
    const double slope = local_slope(grid, node, &closest);
    record[0] = level_at(grid, node[0] + node[1] * grid->stride[1] + node[2] * grid->stride[2]);
    if (fabs(record[0]) > closest + JUMP * slope && slope > 0) {
        record[0] = copysign(closest + slope, record[0]);
        memset(record + 1, 0, (DERIVATIVE_COUNT - 1) * sizeof *record);
        return;
    }
    for (int group = 1; group < GROUP_COUNT; group++) {
        if (groups >> group & 1) {
            const int axes = (group & 1) + (group >> 1 & 1) + (group >> 2);
            patch samples;
            load_patch(grid, node, group, reach[axes], &samples);
            apply_stencil(table, &samples, choose_stencil(table, &samples, widest[axes], JUMP * slope), record);
        }
    }
}
