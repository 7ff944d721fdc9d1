/* Calls the data's callback, at all nodes or along a short way on the surface. */
#include "solver/refinement/data.h"

#include "base/check.h"
#include "base/memory.h"
#include "base/vector3.h"
#include "potential/interpolation.h"

#include <float.h>
#include <string.h>

enum { MAX_VALUES = 2 * MAX_DENSITY_WIDTH, HALVINGS = 28 };

static byw_status call(const data_source *data, int64_t count, const double *points, const double *normals,
                       const int64_t *bodies, double *values) {
    const int64_t length = data->problem->field_count * data->problem->width * count;
    /* All bits set is a NaN, which shows up any entry that the callback leaves out. With a condition for each body,
     * most entries are not needed. */
    memset(values, data->function && data->problem->code ? 0xff : 0, (size_t)length * sizeof *values);
    const int32_t answer =
        data->function && count > 0 ? data->function(data->context, count, points, normals, bodies, values) : 0;
    if (answer != 0) {
        return BYWI_FAIL(BYW_ERROR_CALLBACK, "the callback for the %s returned %d; return 0 to go on",
                         name_of_data(data), (int)answer);
    }
    const int64_t bad = bywi_find_not_finite(length, values, 1);
    if (bad >= 0) {
        const double *point = points + 3 * (bad / data->problem->width % count);
        return BYWI_FAIL(BYW_ERROR_NOT_FINITE,
                         "the callback for the %s gives %g at (%.9g, %.9g, %.9g), index %lld of its result; set every "
                         "entry, %d per node, to a finite number",
                         name_of_data(data), isnan(values[bad]) ? NAN : values[bad], point[0], point[1], point[2],
                         (long long)bad, data->problem->field_count * data->problem->width);
    }
    return BYW_OK;
}

byw_status bywi_take_data(const data_source *data, const byw_quadrature *quadrature, double *values) {
    int64_t *bodies = NULL;
    BYWI_TRY(bywi_problem_check_count(data->problem, quadrature));
    BYWI_TRY(BYWI_ALLOCATE(bodies, quadrature->count));
    for (int64_t node = 0; node < quadrature->count; node++) {
        bodies[node] = quadrature->bodies[node];
    }
    const byw_status status = call(data, quadrature->count, quadrature->points, quadrature->normals, bodies, values);
    free(bodies);
    return status;
}

/* The coefficient that takes a body's flux to a normal derivative. That of a region which is not solved for does not
 * count, but before a solve it is enough to assume the solution is around the body. */
static double coefficient_at(const byw_problem *problem, const byw_quadrature *quadrature, int32_t index) {
    const double around = coefficient_within(problem, quadrature, quadrature->body_places[index].parent);
    const double within =
        condition_on(problem, index) == BYW_INTERFACE ? coefficient_within(problem, quadrature, index) : 0;
    return around + within > 0 ? around + within : 1;
}

static void keep_driving(const byw_problem *problem, const byw_quadrature *quadrature, int64_t count,
                         const double *points, const int32_t *bodies, double *values) {
    const int64_t length = problem->width * count;
    double *value = problem->value_field == NO_FIELD ? NULL : values + problem->value_field * length;
    double *flux = problem->flux_field == NO_FIELD ? NULL : values + problem->flux_field * length;
    for (int64_t i = 0; i < length; i++) {
        const int32_t condition = condition_on(problem, bodies[i / problem->width]);
        const double coefficient = coefficient_at(problem, quadrature, bodies[i / problem->width]);
        if (value) {
            value[i] = takes_flux(condition) ? 0 : -coefficient * value[i];
        }
        if (flux) {
            flux[i] = is_solid(condition) ? 0 : flux[i] / coefficient;
        }
    }
    const applied_field sources = {.width = problem->width,
                                   .count = problem->applied.count,
                                   .points = problem->applied.points,
                                   .strengths = problem->applied.strengths};
    bywi_applied_add(&sources, BYW_VALUE, count, points, NULL, 0, quadrature->threads, value);
    for (int64_t i = 0; value && i < length; i++) {
        value[i] /= coefficient_at(problem, quadrature, bodies[i / problem->width]);
    }
}

byw_status bywi_take_driving_data(const data_source *data, const byw_quadrature *quadrature, double *values) {
    BYWI_TRY(bywi_take_data(data, quadrature, values));
    keep_driving(data->problem, quadrature, quadrature->count, quadrature->points, quadrature->bodies, values);
    return BYW_OK;
}

/* A flux moves the solution by about itself times the distance that it acts over: some spacings for the whole of it,
 * and about one for its roughness. */
static double effect_of(const data_source *data, int field, double spacings, double spacing) {
    return field == data->problem->flux_field ? spacings * spacing : 1;
}

static double size_of(const data_source *data, const byw_quadrature *quadrature, const double *values) {
    const double whole = 8;
    double size = DBL_MIN;
    const double diameter = sqrt(squared_distance3(quadrature->lower, quadrature->upper));
    double total_flux = 0;
    for (int field = 0; field < data->problem->field_count; field++) {
        for (int64_t i = 0; i < data->problem->width * quadrature->count; i++, values++) {
            const int64_t node = i / data->problem->width;
            size = larger(size, fabs(*values) * effect_of(data, field, whole, node_spacing(quadrature, node)));
            total_flux += field == data->problem->flux_field ? fabs(*values) * quadrature->weights[node] : 0;
        }
    }
    /* A flux that is spread widely acts over the whole surface. */
    size = larger(size, bywi_sum_over(quadrature->ranks, total_flux) / (PI * diameter));
    return bywi_largest_over(quadrature->ranks, size);
}

/* Whether the field is anything but constant on each body. */
static byw_status find_variation(const node_field *field, bool *varies) {
    const byw_quadrature *quadrature = field->quadrature;
    const int64_t length = field->width * quadrature->body_count;
    double *ranges = NULL; /* for each component on each body: the largest, and minus the least */
    BYWI_TRY(BYWI_ALLOCATE(ranges, 2 * length));
    for (int64_t i = 0; i < 2 * length; i++) {
        ranges[i] = -INFINITY;
    }
    for (int64_t i = 0; i < field->width * quadrature->count; i++) {
        double *range = ranges + 2 * (field->width * quadrature->bodies[i / field->width] + i % field->width);
        range[0] = larger(range[0], field->values[i]);
        range[1] = larger(range[1], -field->values[i]);
    }
    const byw_status status = bywi_combine(quadrature->ranks, COMBINE_LARGEST, 2 * length, ranges);
    *varies = false;
    for (int64_t i = 0; i < length; i++) {
        *varies |= ranges[2 * i] > -ranges[2 * i + 1];
    }
    free(ranges);
    return status;
}

byw_status bywi_data_errors(const data_source *data, const byw_quadrature *quadrature, const double *values,
                            const byw_options *options, double *errors) {
    const double rough_part = 1;
    const int64_t length = data->problem->width * quadrature->count;
    double *rough = NULL;
    BYWI_TRY(BYWI_ALLOCATE(rough, length));
    memset(errors, 0, (size_t)quadrature->count * sizeof *errors);
    const double size = size_of(data, quadrature, values);
    byw_status status = BYW_OK;
    for (int field = 0; status == BYW_OK && field < data->problem->field_count; field++, values += length) {
        const node_field own = {.quadrature = quadrature, .width = data->problem->width, .values = values};
        bool varies = false;
        status = find_variation(&own, &varies);
        status = status == BYW_OK && varies ? bywi_field_roughness(&own, options, rough) : status;
        for (int64_t i = 0; varies && status == BYW_OK && i < length; i++) {
            const int64_t node = i / data->problem->width;
            errors[node] =
                larger(errors[node], rough[i] * effect_of(data, field, rough_part, node_spacing(quadrature, node)));
        }
    }
    for (int64_t node = 0; node < quadrature->count; node++) {
        errors[node] /= size;
    }
    free(rough);
    return status;
}

typedef struct {
    double point[3], values[MAX_VALUES];
} data_sample;

static data_sample sample_at_node(const data_source *data, const byw_quadrature *quadrature, const double *values,
                                  int64_t node) {
    data_sample sample = {0};
    memcpy(sample.point, quadrature->points + 3 * node, sizeof sample.point);
    for (int k = 0; k < data->problem->field_count * data->problem->width; k++) {
        const int field = k / data->problem->width;
        sample.values[k] = values[data->problem->width * (field * quadrature->count + node) + k % data->problem->width];
    }
    return sample;
}

static double difference_of(const data_source *data, double spacing, const data_sample *one, const data_sample *other) {
    double largest = 0;
    for (int k = 0; k < data->problem->field_count * data->problem->width; k++) {
        largest = larger(largest, fabs(one->values[k] - other->values[k]) *
                                      effect_of(data, k / data->problem->width, 1, spacing));
    }
    return largest;
}

static byw_status sample_between(const data_source *data, const byw_quadrature *quadrature, int32_t seed,
                                 const data_sample ends[2], data_sample *middle) {
    double normal[3];
    double distance = 0;
    for (int k = 0; k < 3; k++) {
        middle->point[k] = ends[0].point[k] / 2 + ends[1].point[k] / 2;
    }
    BYWI_TRY(bywi_quadrature_project(quadrature, 1, middle->point, &seed, 1, normal, &distance));
    for (int k = 0; k < 3; k++) {
        middle->point[k] -= distance * normal[k];
    }
    BYWI_TRY(call(data, 1, middle->point, normal, &(int64_t){quadrature->bodies[seed]}, middle->values));
    keep_driving(data->problem, quadrature, 1, middle->point, quadrature->bodies + seed, middle->values);
    return BYW_OK;
}

/* A node, as all ranks know it. */
typedef struct {
    data_sample sample;
    double normal[3], spacing;
    bool is_sharp;
    int rank;
    int64_t node; /* on that rank */
} jump_seed;

static byw_status find_seed(const data_source *data, const byw_quadrature *quadrature, const double *values,
                            const node_mark *place, jump_seed *seed) {
    const int64_t *range = quadrature->body_starts + place->body;
    double nearness = -INFINITY;
    *seed = (jump_seed){.rank = bywi_rank(quadrature->ranks)};
    for (int64_t node = range[0]; node < range[1]; node++) {
        const double own = -squared_distance3(quadrature->points + 3 * node, place->point);
        seed->node = own > nearness ? node : seed->node;
        nearness = larger(nearness, own);
    }
    if (range[1] > range[0]) {
        seed->sample = sample_at_node(data, quadrature, values, seed->node);
        memcpy(seed->normal, quadrature->normals + 3 * seed->node, sizeof seed->normal);
        seed->spacing = node_spacing(quadrature, seed->node);
        seed->is_sharp = is_sharp_at(quadrature, seed->node);
    }
    return bywi_take_best(quadrature->ranks, &nearness, sizeof *seed, seed);
}

/* The seed's neighbour whose data differ most from its own, or the seed if none do. */
static byw_status find_unlike(const data_source *data, const byw_quadrature *quadrature, const double *values,
                              int32_t index, const jump_seed *seed, data_sample *unlike) {
    double largest = 0;
    *unlike = seed->sample;
    for (int64_t other = quadrature->body_starts[index]; other < quadrature->body_starts[index + 1]; other++) {
        if (squared_distance3(quadrature->points + 3 * other, seed->sample.point) < 4 * seed->spacing * seed->spacing &&
            dot3(quadrature->normals + 3 * other, seed->normal) > 0.5) {
            const data_sample candidate = sample_at_node(data, quadrature, values, other);
            const double difference = difference_of(data, seed->spacing, &seed->sample, &candidate);
            if (difference > largest) {
                largest = difference;
                *unlike = candidate;
            }
        }
    }
    return bywi_take_best(quadrature->ranks, &largest, sizeof *unlike, unlike);
}

/* Continuous data soon differ by less and less. The seed's rank does this alone. */
static byw_status close_in(const data_source *data, const byw_quadrature *quadrature, const jump_seed *seed,
                           double threshold, data_sample ends[2], bool *jumps) {
    const double spacing = seed->spacing;
    for (int step = 0; step < HALVINGS; step++) {
        if (!(difference_of(data, spacing, ends, ends + 1) > threshold)) {
            return BYW_OK;
        }
        data_sample middle;
        BYWI_TRY(sample_between(data, quadrature, (int32_t)seed->node, ends, &middle));
        ends[difference_of(data, spacing, ends, &middle) > difference_of(data, spacing, &middle, ends + 1)] = middle;
    }
    *jumps = true;
    return BYW_OK;
}

byw_status bywi_find_jump(const data_source *data, const byw_quadrature *quadrature, const double *values,
                          const node_mark *place, double least, bool *jumps, double point[3]) {
    jump_seed seed;
    *jumps = false;
    BYWI_TRY(find_seed(data, quadrature, values, place, &seed));
    /* Where the nodes miss the shape, the normal jumps between them, and data with it. */
    if (seed.is_sharp) {
        return BYW_OK;
    }
    data_sample ends[2] = {seed.sample};
    BYWI_TRY(find_unlike(data, quadrature, values, place->body, &seed, ends + 1));
    const double threshold =
        larger(1e-3 * difference_of(data, seed.spacing, ends, ends + 1), least * size_of(data, quadrature, values));
    if (seed.rank == bywi_rank(quadrature->ranks)) {
        BYWI_TRY(close_in(data, quadrature, &seed, threshold, ends, jumps));
    }
    double found = *jumps;
    memcpy(point, ends[0].point, sizeof ends[0].point);
    BYWI_TRY(bywi_take_best(quadrature->ranks, &found, sizeof ends[0].point, point));
    *jumps = found > 0;
    return BYW_OK;
}
