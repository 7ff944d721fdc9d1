/* The paper's five surfaces and its test problem, through the public ABI alone.
 *
 * u = (sin x + sin y) e^z inside, half of that on the surface and 0 outside is S[du/dn] - D[u]. The box is
 * (-1.1, 1.1)^3, with `size` cells a side. A failure here ends the program with the library's message. */
#ifndef BYW_TESTS_PROBLEM_H
#define BYW_TESTS_PROBLEM_H

#include "byw_abi.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum { ELLIPSOID, THIN_ELLIPSOID, TORUS, MOLECULE, CASSINI, SHAPE_COUNT } test_shape;

extern const char *const shape_names[SHAPE_COUNT];

typedef struct {
    int64_t count;
    double *points, *normals, *weights;
} node_set;

typedef struct {
    double rms, max;
} error_norms;

void must(byw_status status);
/* Zeroed, for free(). */
double *new_doubles(int64_t length);
/* Uniform in [0, 1), from a seeded state. */
double random_uniform(uint64_t *state);
/* Options from text such as "tolerance=1e-6 summation=fmm". The caller destroys them. */
byw_options *options_from(const char *settings);

double box_spacing(int size);
/* The level set, written apart from the library's. */
double shape_level(test_shape shape, const double point[3]);
/* Built in, but for the Cassini oval, which is a callback with its gradient. */
byw_surface *shape_surface(test_shape shape);
/* As a callback with no gradient. */
byw_surface *shape_callback_surface(test_shape shape);
byw_quadrature *shape_quadrature(test_shape shape, int size, const byw_options *options);
/* The grid nodes with one of their six neighbours on the other side: 3 x *count, for free(). */
double *irregular_nodes(test_shape shape, int size, int64_t *count);
/* Those of them in one of every `parts` planes of the grid. */
double *irregular_share(test_shape shape, int size, int part, int parts, int64_t *count);

node_set get_nodes(const byw_quadrature *quadrature);
void free_nodes(node_set *nodes);

double harmonic(const double point[3]);
void harmonic_gradient(const double point[3], double gradient[3]);
/* Sets du/dn and -u, so that the potential is `harmonic` inside and 0 outside. */
void set_green_densities(byw_potential *potential, const node_set *nodes);
/* That potential at points off the surface, for free(). */
double *green_values(test_shape shape, int64_t count, const double *points);

/* The flow of a point force outside all five surfaces. */
void point_force_velocity(const double point[3], double velocity[3]);
/* du_i/dx_j at i + 3 j. */
void point_force_gradient(const double point[3], double gradient[9]);
double point_force_pressure(const double point[3]);
void point_force_traction(const double point[3], const double normal[3], double traction[3]);
/* Sets the traction and minus the velocity, so that the potential is that flow inside and 0 outside. */
void set_flow_densities(byw_potential *potential, const node_set *nodes);

/* The quantity, with `width` values a target, at the potential's targets, for free(). */
double *evaluate_new(byw_potential *potential, int32_t quantity, int width);
/* Of found - exact, or of found alone for NULL. A NaN makes both norms NaN. */
error_norms measure_error(int64_t length, const double *found, const double *exact);

#endif
