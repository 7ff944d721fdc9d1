/* The five test surfaces, and the errors of the test problem's potential on them. */
#include "problem.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HALF_BOX 1.1
#define FOUR_PI 12.566370614359172954

const char *const shape_names[SHAPE_COUNT] = {"ellipsoid", "thin_ellipsoid", "torus", "molecule", "cassini"};

static const double box_lower[3] = {-HALF_BOX, -HALF_BOX, -HALF_BOX};
static const double box_upper[3] = {HALF_BOX, HALF_BOX, HALF_BOX};
static const double ellipsoid_axes[2][3] = {{1, 0.8, 0.6}, {1, 0.4, 0.4}};
/* A regular tetrahedron with unit edges. */
static const double atoms[4][3] = {{0.57735026918962576451, 0, -0.20412414523193150818},
                                   {-0.28867513459481288225, 0.5, -0.20412414523193150818},
                                   {-0.28867513459481288225, -0.5, -0.20412414523193150818},
                                   {0, 0, 0.61237243569579452455}};

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

void must(byw_status status) {
    if (status != BYW_OK) {
        (void)fprintf(stderr, "byw failed with status %d: %s\n", status, byw_last_error());
        abort();
    }
}

double *new_doubles(int64_t length) {
    double *block = calloc((size_t)length + 1, sizeof *block);
    if (!block) {
        abort();
    }
    return block;
}

double random_uniform(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    const uint64_t mixed = (*state ^ *state >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
    return ldexp((double)(mixed >> 11), -53);
}

byw_options *options_from(const char *settings) {
    byw_options *options = NULL;
    must(byw_options_create(&options));
    char name[64];
    char text[64];
    for (int used = 0; sscanf(settings, " %63[^=]=%63s%n", name, text, &used) == 2; settings += used) {
        char *end = NULL;
        const double number = strtod(text, &end);
        must(*end ? byw_options_set_text(options, name, text) : byw_options_set_real(options, name, number));
    }
    return options;
}

double box_spacing(int size) {
    return 2 * HALF_BOX / size;
}

/* Rz(0.3) Ry(0.5) Rx(0.7), by column. The paper does not publish its own. */
static void ellipsoid_rotation(double axes[3][3]) {
    const double ca = cos(0.3), sa = sin(0.3), cb = cos(0.5), sb = sin(0.5), cc = cos(0.7), sc = sin(0.7);
    const double columns[3][3] = {{ca * cb, sa * cb, -sb},
                                  {ca * sb * sc - sa * cc, sa * sb * sc + ca * cc, cb * sc},
                                  {ca * sb * cc + sa * sc, sa * sb * cc - ca * sc, cb * cc}};
    memcpy(axes, columns, sizeof columns);
}

double shape_level(test_shape shape, const double point[3]) {
    const double planar = point[0] * point[0] + point[1] * point[1];
    double level = 0;
    if (shape == TORUS) {
        const double ring = sqrt(planar) - 0.7;
        level = ring * ring + point[2] * point[2] - 0.09;
    } else if (shape == CASSINI) {
        const double sum = dot(point, point) + 0.4225;
        level = sum * sum - 4 * 0.4225 * planar - 0.2401;
    } else if (shape == MOLECULE) {
        level = 0.6;
        for (int atom = 0; atom < 4; atom++) {
            const double r[3] = {point[0] - atoms[atom][0], point[1] - atoms[atom][1], point[2] - atoms[atom][2]};
            level -= exp(-4 * dot(r, r));
        }
    } else {
        double axes[3][3];
        ellipsoid_rotation(axes);
        level = -1;
        for (int k = 0; k < 3; k++) {
            const double scaled = (shape == ELLIPSOID ? dot(axes[k], point) : point[k]) / ellipsoid_axes[shape][k];
            level += scaled * scaled;
        }
    }
    return level;
}

static int32_t level_callback(void *context, int64_t count, const double *points, double *result) {
    for (int64_t i = 0; i < count; i++) {
        result[i] = shape_level(*(const test_shape *)context, points + 3 * i);
    }
    return 0;
}

static int32_t cassini_gradient(void *context, int64_t count, const double *points, double *result) {
    (void)context;
    for (int64_t i = 0; i < count; i++) {
        const double *point = points + 3 * i;
        const double sum = dot(point, point) + 0.4225;
        for (int k = 0; k < 3; k++) {
            result[3 * i + k] = point[k] * (4 * sum - (k < 2 ? 8 * 0.4225 : 0));
        }
    }
    return 0;
}

static byw_surface *callback_surface(test_shape shape, byw_field gradient) {
    static test_shape contexts[SHAPE_COUNT] = {ELLIPSOID, THIN_ELLIPSOID, TORUS, MOLECULE, CASSINI};
    byw_surface *surface = NULL;
    must(byw_surface_create_function(level_callback, gradient, &contexts[shape], box_lower, box_upper, &surface));
    return surface;
}

byw_surface *shape_callback_surface(test_shape shape) {
    return callback_surface(shape, NULL);
}

byw_surface *shape_surface(test_shape shape) {
    const double center[3] = {0};
    byw_surface *surface = NULL;
    if (shape == CASSINI) {
        surface = callback_surface(shape, cassini_gradient);
    } else if (shape == TORUS) {
        must(byw_surface_create_torus(center, 0.7, 0.3, NULL, &surface));
    } else if (shape == MOLECULE) {
        const double radius = sqrt(-log(0.6) / 4);
        must(byw_surface_create_molecule(4, atoms[0], (double[]){radius, radius, radius, radius}, 4, &surface));
    } else {
        double axes[3][3];
        ellipsoid_rotation(axes);
        must(
            byw_surface_create_ellipsoid(center, ellipsoid_axes[shape], shape == ELLIPSOID ? axes[0] : NULL, &surface));
    }
    return surface;
}

byw_quadrature *shape_quadrature(test_shape shape, int size, const byw_options *options) {
    byw_surface *surface = shape_surface(shape);
    byw_quadrature *quadrature = NULL;
    must(byw_quadrature_create(surface, box_spacing(size), options, &quadrature));
    byw_surface_destroy(surface);
    return quadrature;
}

static void grid_node(int size, int64_t i, int64_t j, int64_t k, double point[3]) {
    const int64_t index[3] = {i, j, k};
    for (int axis = 0; axis < 3; axis++) {
        point[axis] = -HALF_BOX + (double)index[axis] * box_spacing(size);
    }
}

static void mark_inside(test_shape shape, int size, int64_t k, bool *plane) {
    for (int64_t j = 0; j <= size; j++) {
        for (int64_t i = 0; i <= size; i++) {
            double point[3];
            grid_node(size, i, j, k, point);
            plane[j * (size + 1) + i] = shape_level(shape, point) < 0;
        }
    }
}

double *irregular_share(test_shape shape, int size, int part, int parts, int64_t *count) {
    /* Three planes at a time, so that a benchmark's peak memory is the library's. */
    const int64_t row = size + 1;
    const int64_t area = row * row;
    bool *planes = (bool *)new_doubles(area);
    double *points = new_doubles(3 * 6 * area);
    mark_inside(shape, size, 0, planes);
    mark_inside(shape, size, 1, planes + area);
    *count = 0;
    for (int64_t k = 1; k < size; k++) {
        mark_inside(shape, size, k + 1, planes + (k + 1) % 3 * area);
        const bool *below = planes + (k - 1) % 3 * area;
        const bool *here = planes + k % 3 * area;
        const bool *above = planes + (k + 1) % 3 * area;
        for (int64_t at = row + 1; k % parts == part && at < area - row - 1; at++) {
            if (below[at] + above[at] + here[at - 1] + here[at + 1] + here[at - row] + here[at + row] != 6 * here[at]) {
                grid_node(size, at % row, at / row, k, points + 3 * (*count)++);
            }
        }
    }
    free(planes);
    return points;
}

double *irregular_nodes(test_shape shape, int size, int64_t *count) {
    return irregular_share(shape, size, 0, 1, count);
}

node_set get_nodes(const byw_quadrature *quadrature) {
    const int64_t count = byw_quadrature_size(quadrature);
    const node_set nodes = {.count = count,
                            .points = new_doubles(3 * count),
                            .normals = new_doubles(3 * count),
                            .weights = new_doubles(count)};
    must(byw_quadrature_get_nodes(quadrature, count, nodes.points, nodes.normals, nodes.weights));
    return nodes;
}

void free_nodes(node_set *nodes) {
    free(nodes->points);
    free(nodes->normals);
    free(nodes->weights);
}

double harmonic(const double point[3]) {
    return (sin(point[0]) + sin(point[1])) * exp(point[2]);
}

void harmonic_gradient(const double point[3], double gradient[3]) {
    gradient[0] = cos(point[0]) * exp(point[2]);
    gradient[1] = cos(point[1]) * exp(point[2]);
    gradient[2] = harmonic(point);
}

void set_green_densities(byw_potential *potential, const node_set *nodes) {
    double *densities = new_doubles(2 * nodes->count);
    for (int64_t i = 0; i < nodes->count; i++) {
        double gradient[3];
        harmonic_gradient(nodes->points + 3 * i, gradient);
        densities[i] = dot(gradient, nodes->normals + 3 * i);
        densities[nodes->count + i] = -gradient[2];
    }
    must(byw_potential_set_densities(potential, nodes->count, densities, densities + nodes->count));
    free(densities);
}

double *green_values(test_shape shape, int64_t count, const double *points) {
    double *values = new_doubles(count);
    for (int64_t i = 0; i < count; i++) {
        values[i] = shape_level(shape, points + 3 * i) < 0 ? harmonic(points + 3 * i) : 0;
    }
    return values;
}

static const double force[3] = {1, -2, 0.5};

/* Returns the length of the offset from the point force. */
static double force_offset(const double point[3], double offset[3]) {
    static const double source[3] = {1.5, 1, 0.8};
    for (int k = 0; k < 3; k++) {
        offset[k] = point[k] - source[k];
    }
    return sqrt(dot(offset, offset));
}

void point_force_velocity(const double point[3], double velocity[3]) {
    double r[3];
    const double length = force_offset(point, r);
    for (int k = 0; k < 3; k++) {
        velocity[k] = (force[k] + r[k] * dot(r, force) / (length * length)) / (2 * FOUR_PI * length);
    }
}

void point_force_gradient(const double point[3], double gradient[9]) {
    double r[3];
    const double length = force_offset(point, r);
    for (int k = 0; k < 9; k++) {
        const int i = k % 3;
        const int j = k / 3;
        gradient[k] = (r[i] * force[j] - force[i] * r[j] + dot(r, force) * ((i == j) - 3 * r[i] * r[j] / dot(r, r))) /
                      (2 * FOUR_PI * length * length * length);
    }
}

double point_force_pressure(const double point[3]) {
    double r[3];
    const double length = force_offset(point, r);
    return dot(r, force) / (FOUR_PI * length * length * length);
}

void point_force_traction(const double point[3], const double normal[3], double traction[3]) {
    double r[3];
    const double length = force_offset(point, r);
    for (int k = 0; k < 3; k++) {
        traction[k] = -3 * point_force_pressure(point) * r[k] * dot(r, normal) / (length * length);
    }
}

void set_flow_densities(byw_potential *potential, const node_set *nodes) {
    const int64_t length = 3 * nodes->count;
    double *densities = new_doubles(2 * length);
    for (int64_t i = 0; i < length; i += 3) {
        point_force_traction(nodes->points + i, nodes->normals + i, densities + i);
        point_force_velocity(nodes->points + i, densities + length + i);
    }
    for (int64_t i = length; i < 2 * length; i++) {
        densities[i] = -densities[i];
    }
    must(byw_potential_set_densities(potential, length, densities, densities + length));
    free(densities);
}

double *evaluate_new(byw_potential *potential, int32_t quantity, int width) {
    const int64_t length = width * byw_potential_target_count(potential);
    double *result = new_doubles(length);
    must(byw_potential_evaluate(potential, quantity, length, result));
    return result;
}

error_norms measure_error(int64_t length, const double *found, const double *exact) {
    double squares = 0;
    double largest = 0;
    for (int64_t i = 0; i < length; i++) {
        const double error = fabs(found[i] - (exact ? exact[i] : 0));
        squares += error * error;
        largest = fmax(largest, error);
    }
    return (error_norms){.rms = sqrt(squares / (double)(length ? length : 1)),
                         .max = isnan(squares) ? squares : largest};
}
