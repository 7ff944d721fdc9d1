/* byw: single and double layer potentials on closed surfaces given as level sets.
 *
 * Use: (1) create a surface, (2) build its quadrature, (3) set densities at its nodes, (4) evaluate.
 *
 * Shapes. Points and vectors are 3 x count, components adjacent. Grids have their first index fastest. A rotation
 * is 3 x 3, stored by column, its columns the body's axes. `count` counts points and `length` counts doubles.
 *
 * Ownership. Inputs are copied, and outputs go to arrays that the caller owns. A handle keeps its parents alive, so
 * handles may be destroyed in any order. Every `options` may be NULL, and is read during the call only.
 *
 * Errors. A failed call returns a status, leaves a message for byw_last_error, and leaves its handles as they were.
 * A failed create sets *out to NULL, but for BYW_ERROR_UNRESOLVED, where *out is valid and must be destroyed. Any call
 * may return BYW_ERROR_ARGUMENT or BYW_ERROR_MEMORY; each function's comment ends with its other statuses. byw's own
 * code never prints, exits or aborts, but the OpenMP runtime ends the process if it cannot start a thread: see
 * docs/options.md.
 *
 * Threads. Surfaces and quadratures never change, and threads may share them. They may also share options
 * while no thread sets them. A potential or a solver serves one thread at a time. Callbacks run on the calling
 * thread only.
 *
 * MPI. byw_mpi.h spreads a quadrature, and all that is built on it, over the ranks of a communicator. The nodes and the
 * targets below are then each rank's own, and all ranks make each call together. A rank with none may pass NULL arrays.
 */
#ifndef BYW_ABI_H
#define BYW_ABI_H

#include <stdint.h>

#if defined(__GNUC__) && !defined(_WIN32)
#define BYW_API __attribute__((visibility("default")))
#else
#define BYW_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status and version ---- */

typedef int32_t byw_status;

enum {
    BYW_OK = 0,
    BYW_ERROR_ARGUMENT = 1,       /* a NULL pointer, a wrong length, a value that makes no sense */
    BYW_ERROR_MEMORY = 2,         /* an allocation failed */
    BYW_ERROR_LIMIT = 3,          /* the job is past a stated limit of size or memory */
    BYW_ERROR_OPTION = 4,         /* an unknown name, or a value out of range */
    BYW_ERROR_NOT_FINITE = 5,     /* NaN or infinity in the input; the message gives the index */
    BYW_ERROR_SURFACE = 6,        /* the level set describes no usable closed surface */
    BYW_ERROR_CALLBACK = 7,       /* a level-set callback returned non-zero */
    BYW_ERROR_UNSUPPORTED = 8,    /* the quantity or problem does not fit the kernel or the targets */
    BYW_ERROR_NET_FLUX = 9,       /* boundary data with a net flux, for which no solution exists */
    BYW_ERROR_NOT_CONVERGED = 10, /* the iteration stopped short; the outputs hold the best iterate */
    BYW_ERROR_CANCELLED = 11,     /* the progress callback returned non-zero */
    BYW_ERROR_FILE = 12,          /* a file could not be read or written */
    BYW_ERROR_FORMAT = 13,        /* a file's content is broken; the message gives the line or offset */
    BYW_ERROR_UNRESOLVED = 14     /* the error is above what was asked; the outputs hold the best reached */
};

/* Grows by one with each release that adds to this header. Nothing is ever changed or removed. */
enum { BYW_ABI_VERSION = 2 };

/* The release, as "major.minor.patch". Static text. */
BYW_API const char *byw_version(void);
/* The BYW_ABI_VERSION of the loaded library. A program needs at least the one that it was written for. */
BYW_API int32_t byw_abi_version(void);
/* This thread's latest failure: cause, value, remedy. "" before any. Valid until this thread's next failure. */
BYW_API const char *byw_last_error(void);
/* What is doubtful about this thread's latest call that built a quadrature or a Helmholtz potential, or solved: what,
 * where, and the remedy. "" if nothing is. Valid until this thread's next such call. The option strict makes it
 * BYW_ERROR_UNRESOLVED. */
BYW_API const char *byw_last_warning(void);
/* A few words for a status, also for an unknown one. Static text. */
BYW_API const char *byw_status_message(byw_status status);
/* The vector loops in use: "avx512", "avx2" or "portable". The environment variable BYW_INSTRUCTION_SET, read once,
 * can name a narrower set than the processor's. Static text. */
BYW_API const char *byw_instruction_set(void);

/* ---- Options ---- */

typedef struct byw_options byw_options;

/* Told of long work: a short name for the stage, the fraction of it done (0 to 1), and a solver's relative residual
 * (negative where there is none). Returns non-zero to cancel the call with BYW_ERROR_CANCELLED. */
typedef int32_t (*byw_progress)(void *context, const char *stage, double fraction, double residual);

/* All options at their defaults. docs/options.md lists them. One object can be handed to every call. */
BYW_API byw_status byw_options_create(byw_options **out);
/* Set one option. A real option also takes an integer, and an integer option a whole real. BYW_ERROR_OPTION. */
BYW_API byw_status byw_options_set_real(byw_options *options, const char *name, double value);
BYW_API byw_status byw_options_set_integer(byw_options *options, const char *name, int64_t value);
BYW_API byw_status byw_options_set_text(byw_options *options, const char *name, const char *value);
/* NULL removes the callback. A potential or solver created with it calls it for as long as that handle lives. */
BYW_API byw_status byw_options_set_progress(byw_options *options, byw_progress progress, void *context);
/* NULL is fine, as in every destroy. */
BYW_API void byw_options_destroy(byw_options *options);

/* ---- 1. Surfaces. A level set is negative inside. Each create may return BYW_ERROR_NOT_FINITE. ---- */

typedef struct byw_surface byw_surface;

/* Fills result for points (3 x count): count values, or 3 x count for a gradient. Returns non-zero to stop. */
typedef int32_t (*byw_field)(void *context, int64_t count, const double *points, double *result);

/* The zero set of `value`, which must lie strictly inside the box from lower to upper. Without `gradient` (NULL),
 * differences of `value` serve. The callbacks and context must last as long as anything built on the surface, and
 * must be thread-safe if threads share it. */
BYW_API byw_status byw_surface_create_function(byw_field value, byw_field gradient, void *context,
                                               const double lower[3], const double upper[3], byw_surface **out);
/* A smooth level set known at origin + (i, j, k) * spacing, in values[shape[0] * shape[1] * shape[2]]. It need not be
 * a distance, and may be constant or huge beyond a narrow band. Options: iso_value, flip_sign. With the option
 * smoothing, a length of 2 to 3 cells, the values may be a mask, its distance transform, or noisy. BYW_ERROR_SURFACE
 * (no zero, wrong sign, cut by a face, a mask without smoothing), BYW_ERROR_OPTION, BYW_ERROR_LIMIT,
 * BYW_ERROR_CANCELLED. */
BYW_API byw_status byw_surface_create_grid(const int64_t shape[3], const double origin[3], const double spacing[3],
                                           const double *values, const byw_options *options, byw_surface **out);
/* The solid that triangles enclose, with its edges rounded over the length that the option smoothing gives. vertices is
 * 3 x vertex_count, and triangles is 3 x triangle_count, with vertices numbered from 0. They may face either way.
 * Cracks and holes narrower than the smoothing close, and parts that overlap become their union. Options: also threads,
 * memory_limit, the progress callback. BYW_ERROR_SURFACE (a larger hole, no volume), BYW_ERROR_LIMIT,
 * BYW_ERROR_CANCELLED. */
BYW_API byw_status byw_surface_create_mesh(int64_t vertex_count, const double *vertices, int64_t triangle_count,
                                           const int64_t *triangles, const byw_options *options, byw_surface **out);
/* The same from an STL, OBJ, PLY or OFF file. Also BYW_ERROR_FILE, BYW_ERROR_FORMAT. */
BYW_API byw_status byw_surface_read_mesh(const char *path, const byw_options *options, byw_surface **out);
/* rotation may be NULL. */
BYW_API byw_status byw_surface_create_ellipsoid(const double center[3], const double semi_axes[3],
                                                const double *rotation, byw_surface **out);
/* A ring about the third axis, with minor_radius < major_radius. rotation may be NULL. */
BYW_API byw_status byw_surface_create_torus(const double center[3], double major_radius, double minor_radius,
                                            const double *rotation, byw_surface **out);
/* A box whose edges are circular arcs of radius `rounding`, which is at most the least of half_sides. rotation may be
 * NULL. */
BYW_API byw_status byw_surface_create_box(const double center[3], const double half_sides[3], double rounding,
                                          const double *rotation, byw_surface **out);
/* A cylinder along the third axis, with its two rims rounded likewise. With rounding = radius it is a capsule. */
BYW_API byw_status byw_surface_create_cylinder(const double center[3], double radius, double half_length,
                                               double rounding, const double *rotation, byw_surface **out);
/* The set where the sum of exp(-decay (|x - center|^2 - radius^2)) is 1, over the atoms with radius > 0.
 * centers is 3 x count. Proteins use decay 0.5 per square angstrom. */
BYW_API byw_status byw_surface_create_molecule(int64_t count, const double *centers, const double *radii, double decay,
                                               byw_surface **out);
/* The union of surfaces that may be as close as they like, but must not overlap: byw_quadrature_create checks. */
BYW_API byw_status byw_surface_create_group(int64_t count, const byw_surface *const *bodies, byw_surface **out);
/* The points shift + scale * rotation * x, for the points x of any surface, whose data the copy shares. rotation may be
 * NULL, or a reflection. BYW_ERROR_LIMIT. */
BYW_API byw_status byw_surface_create_copy(const byw_surface *original, const double shift[3], double scale,
                                           const double *rotation, byw_surface **out);

enum { BYW_UNION = 1, BYW_INTERSECTION = 2, BYW_DIFFERENCE = 3 /* the first without the second */ };

/* Combines any two solids, and rounds the seam. The result differs from the parts only within `radius` of both. The
 * options and statuses of byw_quadrature_create_adaptive, which surveys the parts, but it sets no warning. */
BYW_API byw_status byw_surface_create_blend(const byw_surface *first, const byw_surface *second, int32_t operation,
                                            double radius, const byw_options *options, byw_surface **out);
/* "smoothing": the length that a mesh or a mask was rounded over, the largest of them if there are several, and 0 if
 * there is none. BYW_ERROR_OPTION for another name. */
BYW_API byw_status byw_surface_get_statistic(const byw_surface *surface, const char *name, double *value);
BYW_API void byw_surface_destroy(byw_surface *surface);

/* ---- 2. Quadrature ---- */

typedef struct byw_quadrature byw_quadrature;

/* Nodes where the lines of the lattice shift + spacing * Z^3 cross the surface without grazing it, with weights for
 * surface integrals. Options: method, theta (ignored unless the method is corrected), shift_x, shift_y, shift_z,
 * warn_above, strict, threads, memory_limit, the progress callback. Sets byw_last_warning. BYW_ERROR_UNRESOLVED,
 * BYW_ERROR_SURFACE, BYW_ERROR_LIMIT, BYW_ERROR_NOT_FINITE, BYW_ERROR_CALLBACK, BYW_ERROR_CANCELLED. */
BYW_API byw_status byw_quadrature_create(const byw_surface *surface, double spacing, const byw_options *options,
                                         byw_quadrature **out);
/* The same, with spacings chosen so that Green's identity has about this largest relative error, from 1e-10 to 0.1, for
 * densities as smooth as the surface. Each member of a group gets its own spacing, which is halved where the surface
 * curves sharply or is thin. Options: also max_levels, max_nodes, smallest_feature. If a limit ends the refinement, the
 * quadrature is still built, and byw_last_warning says where. Also BYW_ERROR_UNSUPPORTED, for the method corrected. */
BYW_API byw_status byw_quadrature_create_adaptive(const byw_surface *surface, double accuracy,
                                                  const byw_options *options, byw_quadrature **out);
/* The number of nodes; 0 for NULL. */
BYW_API int64_t byw_quadrature_size(const byw_quadrature *quadrature);
/* points and outward unit normals are 3 x count, weights has count values. Any may be NULL. */
BYW_API byw_status byw_quadrature_get_nodes(const byw_quadrature *quadrature, int64_t count, double *points,
                                            double *normals, double *weights);
/* For each node, the spacing of the lattice that it lies on. */
BYW_API byw_status byw_quadrature_get_spacings(const byw_quadrature *quadrature, int64_t count, double *spacings);
/* The number of bodies, which are the connected closed sheets: a hollow shell has two. 0 for NULL. */
BYW_API int64_t byw_quadrature_body_count(const byw_quadrature *quadrature);
/* Each node's body, from 0. A group's bodies are numbered in the order given. */
BYW_API byw_status byw_quadrature_get_bodies(const byw_quadrature *quadrature, int64_t count, int64_t *bodies);
/* count values each; either may be NULL. The mean curvature is half the divergence of the outward normal: 1/R on a
 * sphere. BYW_ERROR_CALLBACK, BYW_ERROR_NOT_FINITE. */
BYW_API byw_status byw_quadrature_get_curvatures(const byw_quadrature *quadrature, int64_t count, double *mean,
                                                 double *gaussian);
/* The surface integral of a function with one value per node. BYW_ERROR_NOT_FINITE. */
BYW_API byw_status byw_quadrature_integrate(const byw_quadrature *quadrature, int64_t length, const double *values,
                                            double *integral);
/* The same for each body, where values has any whole number of values per node, `length` in all. integrals is (values
 * per node) x bodies, result_length in all. */
BYW_API byw_status byw_quadrature_integrate_bodies(const byw_quadrature *quadrature, int64_t length,
                                                   const double *values, int64_t result_length, double *integrals);
/* values has any whole number of values per node, `length` in all. result receives as many for each of the points
 * (3 x count): those at the surface's closest point. A point more than a few spacings from the surface is refused, and
 * result then holds nothing of use. BYW_ERROR_NOT_FINITE, BYW_ERROR_CALLBACK, BYW_ERROR_LIMIT. */
BYW_API byw_status byw_quadrature_interpolate(const byw_quadrature *quadrature, int64_t length, const double *values,
                                              int64_t count, const double *points, double *result);
/* A quadrature that is finer where the nodes do not resolve `values` (as above) to the accuracy, relative to their
 * largest magnitude. One call is one step: take the values at the new nodes and call again, until the statistic
 * "nodes" stays the same. Destroy *out in any case. The options and statuses of byw_quadrature_create_adaptive. */
BYW_API byw_status byw_quadrature_refine(const byw_quadrature *quadrature, double accuracy, int64_t length,
                                         const double *values, const byw_options *options, byw_quadrature **out);
/* One figure of the resolution report: "spacing", "area", "volume", "bodies", "curvature" (the largest, times the
 * spacing), "thinnest" (neck or gap within a body), "under_resolved" (share of nodes), "suggested_spacing", "error"
 * (estimated, relative, of the worst body), "finest_spacing", "levels", "nodes" (of all ranks). BYW_ERROR_OPTION for
 * another name. */
BYW_API byw_status byw_quadrature_get_statistic(const byw_quadrature *quadrature, const char *name, double *value);
BYW_API void byw_quadrature_destroy(byw_quadrature *quadrature);

/* ---- 3 and 4. Potentials: S[single_layer] + D[double_layer] ----
 *
 * With r = x - y and outward normals n at y:
 *   Laplace  S[s] = 1/(4 pi) int s / |r|,                      D[d] = 1/(4 pi) int d (r.n) / |r|^3
 *   Stokes   S[f] = 1/(8 pi) int f / |r| + r (r.f) / |r|^3,    D[g] = 3/(4 pi) int r (r.g) (r.n) / |r|^5
 *   Helmholtz and Yukawa: S[s] = int G s, D[d] = int d dG/dn, G = exp((i wavenumber - screening) |r|) / (4 pi |r|)
 * For the first two D[1] is -1 inside, -1/2 on the surface and 0 outside.
 * A solution u inside is S[du/dn or traction] - D[u].
 */

typedef struct byw_potential byw_potential;

/* A Laplace density has 1 value per node. A Stokes density has 3, and the viscosity is 1. */
enum { BYW_LAPLACE = 1, BYW_STOKES = 2 };
/* These have Laplace's densities and quantities. Helmholtz needs the option wavenumber, and its screening defaults to
 * 0. Each of its numbers is complex, and takes two doubles: the real part, then the imaginary part. Yukawa needs the
 * option screening, has no wavenumber, and is real. */
enum { BYW_HELMHOLTZ = 3, BYW_YUKAWA = 4 };

enum {
    BYW_VALUE = 1,             /* Laplace: 1 value per target. Stokes: the velocity, 3 values per target */
    BYW_GRADIENT = 2,          /* Laplace: 3 values per target. Stokes: 9, with du_i/dx_j at i + 3 j */
    BYW_NORMAL_DERIVATIVE = 3, /* Laplace, at the nodes only: S' + D', 1 value per node */
    BYW_PRESSURE = 4,          /* Stokes: 1 value per target */
    BYW_TRACTION = 5           /* Stokes, at the nodes only: 3 values per node */
};

enum { BYW_SINGLE_LAYER = 1, BYW_DOUBLE_LAYER = 2 };

/* Its densities start as zero and its targets as the nodes.
 * Options: delta, order, tolerance, summation, treecode_*, side, threads, memory_limit, the progress callback,
 * wavenumber, screening. For BYW_HELMHOLTZ also warn_above and strict: it sets byw_last_warning, which tells of too few
 * spacings in a wavelength. BYW_ERROR_OPTION, BYW_ERROR_LIMIT, BYW_ERROR_UNSUPPORTED, BYW_ERROR_UNRESOLVED. */
BYW_API byw_status byw_potential_create(const byw_quadrature *quadrature, int32_t kernel, const byw_options *options,
                                        byw_potential **out);
/* points is 3 x count, anywhere and in any order; count may be 0. The geometry is kept for every later evaluation.
 * BYW_ERROR_NOT_FINITE, BYW_ERROR_LIMIT, BYW_ERROR_CALLBACK, BYW_ERROR_CANCELLED. */
BYW_API byw_status byw_potential_set_targets(byw_potential *potential, int64_t count, const double *points);
/* Makes the nodes the targets again. */
BYW_API byw_status byw_potential_reset_targets(byw_potential *potential);
/* The number of targets; 0 for NULL. */
BYW_API int64_t byw_potential_target_count(const byw_potential *potential);
/* Each density has `length` doubles: the number of nodes times the kernel's values per node. NULL means zero.
 * BYW_ERROR_NOT_FINITE. */
BYW_API byw_status byw_potential_set_densities(byw_potential *potential, int64_t length, const double *single_layer,
                                               const double *double_layer);
/* Each density has `length` doubles, and either may be NULL. */
BYW_API byw_status byw_potential_get_densities(const byw_potential *potential, int64_t length, double *single_layer,
                                               double *double_layer);
/* The quadrature that the potential is built on. Destroy *out too. */
BYW_API byw_status byw_potential_get_quadrature(const byw_potential *potential, byw_quadrature **out);
/* result has `length` doubles: the quantity's values per target times the number of targets. Evaluating a quantity
 * again, with new values of the same layers, allocates nothing and redoes no geometry.
 * BYW_ERROR_UNSUPPORTED, BYW_ERROR_LIMIT, BYW_ERROR_NOT_FINITE (overflow), BYW_ERROR_CANCELLED. */
BYW_API byw_status byw_potential_evaluate(byw_potential *potential, int32_t quantity, int64_t length, double *result);
/* The same for several sets of densities, which share much of the work. Each array holds one set after another, and
 * both lengths are those of one set. NULL means zero. The potential's own densities stay as they are. After a failure
 * some results may have been written. The statuses of byw_potential_set_densities and byw_potential_evaluate. */
BYW_API byw_status byw_potential_evaluate_many(byw_potential *potential, int32_t quantity, int64_t sets, int64_t length,
                                               const double *single_layers, const double *double_layers,
                                               int64_t result_length, double *results);
/* As byw_potential_evaluate, at origin + (i, j, k) * spacing. result is (values per target) x shape[0] x shape[1] x
 * shape[2]. The potential's own targets stay as they are. It may return the statuses of byw_potential_set_targets and
 * byw_potential_evaluate. */
BYW_API byw_status byw_potential_evaluate_grid(byw_potential *potential, int32_t quantity, const int64_t shape[3],
                                               const double origin[3], const double spacing[3], int64_t length,
                                               double *result);
/* The likely size of the error in BYW_VALUE with the present densities, one value per target. It is an estimate, not a
 * bound: docs/accuracy.md says how far to trust it. The statuses of byw_potential_evaluate. */
BYW_API byw_status byw_potential_estimate_error(byw_potential *potential, int64_t length, double *result);
/* The same for any quantity. For a vector it is the likely error of each component. */
BYW_API byw_status byw_potential_estimate_quantity_error(byw_potential *potential, int32_t quantity, int64_t length,
                                                         double *result);
/* The dense matrix that takes one layer's density to the quantity at the targets, stored by column: as many rows as
 * byw_potential_evaluate gives doubles, as many columns as a density has. A complex matrix has a row and a column for
 * each complex number, and two doubles in each entry. The densities stay as they are.
 * The statuses of byw_potential_evaluate. */
BYW_API byw_status byw_potential_get_matrix(byw_potential *potential, int32_t quantity, int32_t layer, int64_t length,
                                            double *matrix);
/* The transpose of that matrix, not conjugated, times `values`, without forming it. `length` is that of a result, and
 * result_length that of a density. The densities stay as they are. The statuses of byw_potential_evaluate; the treecode
 * has no transpose. */
BYW_API byw_status byw_potential_apply_transpose(byw_potential *potential, int32_t quantity, int32_t layer,
                                                 int64_t length, const double *values, int64_t result_length,
                                                 double *result);
/* One figure about the parameters chosen or the work done; docs/options.md lists the names. BYW_ERROR_OPTION. */
BYW_API byw_status byw_potential_get_statistic(const byw_potential *potential, const char *name, double *value);
BYW_API void byw_potential_destroy(byw_potential *potential);

/* ---- Solvers: boundary data in, densities out. Any potential on the quadrature then evaluates the solution. ---- */

typedef struct byw_solver byw_solver;

/* Solutions outside vanish at infinity. Normal derivatives are along the outward normal. */
enum {
    BYW_DIRICHLET_INSIDE = 1,  /* data: the value or the velocity, as long as a density */
    BYW_DIRICHLET_OUTSIDE = 2, /* likewise */
    BYW_NEUMANN_INSIDE = 3,    /* data: the normal derivative, or for Stokes the traction */
    BYW_NEUMANN_OUTSIDE = 4,   /* likewise */
    BYW_TRANSMISSION = 5,      /* data: the jump of u at every node, then that of coefficient * du/dn (Laplace) or of
                                  the traction (Stokes) at every node; a jump is outside minus inside */
    BYW_RESISTANCE = 6,        /* Stokes, for byw_solver_solve_rigid: motions in, loads out */
    BYW_MOBILITY = 7           /* Stokes, for byw_solver_solve_rigid: loads in, motions out */
};

/* Options: a potential's, and max_iterations, restart, inside_coefficient, outside_coefficient, check, warn_above,
 * strict, inside_wavenumber, inside_screening. BYW_ERROR_UNSUPPORTED, BYW_ERROR_LIMIT. */
BYW_API byw_status byw_solver_create(const byw_quadrature *quadrature, int32_t kernel, int32_t problem,
                                     const byw_options *options, byw_solver **out);
/* data has `length` doubles. single_layer and double_layer each receive a whole density. It estimates its own error,
 * and sets byw_last_warning if that is above the option warn_above. BYW_ERROR_UNRESOLVED,
 * BYW_ERROR_NOT_FINITE, BYW_ERROR_NET_FLUX, BYW_ERROR_NOT_CONVERGED, BYW_ERROR_CANCELLED, BYW_ERROR_UNSUPPORTED. */
BYW_API byw_status byw_solver_solve(byw_solver *solver, int64_t length, const double *data, double *single_layer,
                                    double *double_layer);
/* Rigid bodies in a fluid at rest. A motion is a velocity, then an angular velocity. A load is the force, then the
 * torque, that the body exerts on the fluid. given and found are 6 x count, where count is the number of bodies.
 * Rotations and torques are about centers (3 x count), or with NULL about each body's centroid of volume.
 * single_layer and double_layer receive the flow's densities, and may be NULL. The statuses of byw_solver_solve. */
BYW_API byw_status byw_solver_solve_rigid(byw_solver *solver, int64_t count, const double *centers, const double *given,
                                          double *found, double *single_layer, double *double_layer);
/* The same two for several sets of data, which share most of the work: the columns of a capacitance or a resistance
 * matrix, say. Each array but centers holds one set after another, and length and count are those of one set. A guess
 * serves the first set. The statistics and the warning are those of the worst. After a failure some outputs may have
 * been written. */
BYW_API byw_status byw_solver_solve_many(byw_solver *solver, int64_t sets, int64_t length, const double *data,
                                         double *single_layer, double *double_layer);
BYW_API byw_status byw_solver_solve_rigid_many(byw_solver *solver, int64_t sets, int64_t count, const double *centers,
                                               const double *given, double *found, double *single_layer,
                                               double *double_layer);
/* The next solve starts from these densities, of `length` doubles each, such as an earlier solve returned. NULL means
 * zero. BYW_ERROR_NOT_FINITE. */
BYW_API byw_status byw_solver_set_guess(byw_solver *solver, int64_t length, const double *single_layer,
                                        const double *double_layer);
/* "iterations", "residual" (relative) or "error" of the latest solve. The error is an estimate of the largest error of
 * the solution on the surface, over its largest size there, and is -1 if it was not checked. Or "gap": the least
 * distance from a node to another body, infinite if that is over a few spacings, and 0 before any solve. A solution
 * that peaks in a gap narrower than the spacing is not resolved. BYW_ERROR_OPTION for another name. */
BYW_API byw_status byw_solver_get_statistic(const byw_solver *solver, const char *name, double *value);
BYW_API void byw_solver_destroy(byw_solver *solver);

/* ---- Solving to an accuracy: a surface and a function for the data in, a solution out. ---- */

/* Fills result as byw_solver_solve's data for these `count` points of the surface, which have outward unit normals
 * (3 x count, like the points) and lie on the given bodies. Returns non-zero to stop. It is called several times. */
typedef int32_t (*byw_data)(void *context, int64_t count, const double *points, const double *normals,
                            const int64_t *bodies, double *result);

/* Chooses the nodes, and refines them until the solution's estimated error is within `accuracy` (1e-10 to 0.1): its
 * largest error on the surface over its largest size there. The data must be continuous on each body. *solution is a
 * potential with its densities set. Its option side defaults to the problem's side, and it has the statistic "error".
 * Options: those of byw_quadrature_create_adaptive and of a solver. Their statuses too, but in place of
 * BYW_ERROR_NOT_CONVERGED and at any limit that is met while refining, BYW_ERROR_UNRESOLVED with the best solution. */
BYW_API byw_status byw_solve(const byw_surface *surface, int32_t kernel, int32_t problem, byw_data data, void *context,
                             double accuracy, const byw_options *options, byw_potential **solution);
/* The same for rigid bodies, with count, centers, given and found as in byw_solver_solve_rigid. The accuracy covers
 * `found` too. slip, unless NULL, gives the velocity that the surface has on top of its rigid motion; for a background
 * flow, give minus that flow, and add the flow to the solution. solution may be NULL: the flow in a narrow gap then
 * need not meet the accuracy, which saves most of the work there. */
BYW_API byw_status byw_solve_rigid(const byw_surface *surface, int32_t problem, int64_t count, const double *centers,
                                   const double *given, double *found, byw_data slip, void *context, double accuracy,
                                   const byw_options *options, byw_potential **solution);

/* ---- Problems with a condition for each body and a coefficient for each region. See docs/problems.md. ---- */

typedef struct byw_problem byw_problem;

/* The sides of a body: where the level set is negative, and where it is positive. */
enum { BYW_INSIDE = -1, BYW_OUTSIDE = 1 };

/* The data of such a problem are two fields, f at every node and then g at every node, each as long as a density. The
 * flux is the region's coefficient times du/dn (Laplace), or the traction in that viscosity (Stokes). */
enum {
    BYW_FIXED = 1,      /* u = f + the given potential or rigid motion */
    BYW_FLOATING = 2,   /* u = f + a potential or rigid motion that is found, for the given charge or load */
    BYW_GIVEN_FLUX = 3, /* flux = g */
    BYW_ROBIN = 4,      /* flux - f u = g if the solution is outside the body, and flux + f u = g inside; f >= 0 */
    BYW_INTERFACE = 5   /* both sides are solved for; u jumps by f and the flux by g, outside minus inside */
};

/* conditions has one entry for each of `count` bodies. The solution lies on `side` of the outermost bodies, and beyond
 * any interface. coefficients has count + 1 entries: for the unbounded region, and then for the region that each body
 * encloses; NULL gives ones. given is 1 x count (Laplace) or 6 x count (Stokes, as in byw_solver_solve_rigid); NULL
 * gives zeros. Rotations, torques and moments are about centers (3 x count), or with NULL the centroids of volume. */
BYW_API byw_status byw_problem_create(int32_t kernel, int32_t side, int64_t count, const int32_t *conditions,
                                      const double *coefficients, const double *given, const double *centers,
                                      byw_problem **out);
/* Replaces the applied field. Far away the solution tends to value + gradient x, with 1 and 3 numbers (Laplace) or 3
 * and 9 (Stokes, as BYW_GRADIENT); NULL gives zeros. There are `count` point charges or point forces at points, with 1
 * or 3 strengths each. */
BYW_API byw_status byw_problem_set_applied(byw_problem *problem, const double *value, const double *gradient,
                                           int64_t count, const double *points, const double *strengths);
/* Replaces a Helmholtz problem's incident waves: amplitude * exp(i k direction . x) for each of `count` directions
 * (3 x count, of any length but zero). amplitudes are complex, and NULL gives ones. BYW_ERROR_UNSUPPORTED. */
BYW_API byw_status byw_problem_set_plane_waves(byw_problem *problem, int64_t count, const double *directions,
                                               const double *amplitudes);
BYW_API void byw_problem_destroy(byw_problem *problem);
/* As byw_solver_create; the problem is copied. In byw_solver_solve the data may then be NULL, with length 0, and so may
 * the densities, which leave out the applied field. BYW_ERROR_UNSUPPORTED, BYW_ERROR_LIMIT. */
BYW_API byw_status byw_solver_create_for(const byw_quadrature *quadrature, const byw_problem *problem,
                                         const byw_options *options, byw_solver **out);
/* As byw_solve. data may be NULL, and otherwise gets a result that is filled with zeros. */
BYW_API byw_status byw_solve_problem(const byw_surface *surface, const byw_problem *problem, byw_data data,
                                     void *context, double accuracy, const byw_options *options,
                                     byw_potential **solution);

/* ---- Physical results. A solution is a potential from byw_solve, its kin, or byw_solver_get_solution. It evaluates
 * the whole field, with what is applied, and stresses in the viscosity at each target, until its densities are
 * replaced. */

/* The latest solve's, for its last set of data. BYW_ERROR_LIMIT. */
BYW_API byw_status byw_solver_get_solution(const byw_solver *solver, byw_potential **out);
/* The value and the flux at the nodes, each as long as a density. On an interface they are the limits from `side`, or
 * with 0 from outside. On any other body they are those from the side that is solved for. The statuses of
 * byw_potential_evaluate. */
BYW_API byw_status byw_solution_get_value(byw_potential *solution, int32_t side, int64_t length, double *result);
BYW_API byw_status byw_solution_get_flux(byw_potential *solution, int32_t side, int64_t length, double *result);
/* For any Helmholtz potential: the pattern F with which its layers, or the scattered wave, tend to F exp(i k r) / r.
 * directions is 3 x count, and result has count complex numbers. BYW_ERROR_UNSUPPORTED, BYW_ERROR_CANCELLED. */
BYW_API byw_status byw_solution_get_far_field(byw_potential *solution, int64_t count, const double *directions,
                                              double *result);

/* With the number of values per body. Each is of the body with all that it encloses, as seen from around it. */
enum {
    BYW_CHARGE = 1,     /* Laplace, 1: the flux into the body */
    BYW_DIPOLE = 2,     /* Laplace, 3: in the unit of a charge times a length */
    BYW_MEAN_VALUE = 3, /* Laplace, 1: a conductor's own, or else the mean of u over the body */
    BYW_FORCE = 4,      /* Stokes, 3: that the body exerts on the fluid */
    BYW_TORQUE = 5,     /* Stokes, 3: likewise */
    BYW_STRESSLET = 6,  /* Stokes, 9: 20/3 pi viscosity radius^3 E for a rigid sphere in the strain E */
    BYW_MOTION = 7      /* Stokes, 6: a rigid body's own, or else the mean velocity and rotation of its volume */
};

/* result has a property's values for each body in turn. BYW_ERROR_UNSUPPORTED. */
BYW_API byw_status byw_solution_get_property(byw_potential *solution, int32_t property, int64_t length, double *result);
/* The square matrix, stored by column, that takes what is given on the fixed and floating bodies to what is found: 1
 * row (Laplace) or 6 (Stokes) for each. For fixed bodies, as in a Dirichlet or resistance problem, it is the
 * capacitance or resistance matrix, and for floating ones the inverse. The statuses of byw_solver_solve. */
BYW_API byw_status byw_solver_solve_matrix(byw_solver *solver, int64_t length, double *matrix);
/* The same to an accuracy, relative to each column's largest entry. error, unless NULL, receives the estimate. The
 * options and statuses of byw_solve. */
BYW_API byw_status byw_solve_matrix(const byw_surface *surface, const byw_problem *problem, double accuracy,
                                    const byw_options *options, int64_t length, double *matrix, double *error);

/* ---- Files. A failed write leaves an existing file whole. BYW_ERROR_FILE. ---- */

/* The nodes with their normals, weights and bodies as VTK PolyData, for ParaView. Field i is called names[i] (UTF-8)
 * and has components[i] values per node. values holds the fields one after another, `length` doubles in all. With a
 * communicator, a path NAME.pvtp, which several ranks must give, gets an index of the files NAME_RANK.vtp beside it. */
BYW_API byw_status byw_write_vtp(const char *path, const byw_quadrature *quadrature, int64_t field_count,
                                 const char *const *names, const int64_t *components, int64_t length,
                                 const double *values);
/* The same arguments, but the file holds a closed mesh of triangles, which ParaView can shade. The fields are
 * interpolated onto its vertices. Also BYW_ERROR_NOT_FINITE, BYW_ERROR_SURFACE (far thinner than the spacing),
 * BYW_ERROR_LIMIT, BYW_ERROR_CALLBACK. */
BYW_API byw_status byw_write_triangles(const char *path, const byw_quadrature *quadrature, int64_t field_count,
                                       const char *const *names, const int64_t *components, int64_t length,
                                       const double *values);
/* Fields on a grid as VTK ImageData, each laid out as byw_potential_evaluate_grid gives it. */
BYW_API byw_status byw_write_vti(const char *path, const int64_t shape[3], const double origin[3],
                                 const double spacing[3], int64_t field_count, const char *const *names,
                                 const int64_t *components, int64_t length, const double *values);
/* The atoms of a PQR file. *count receives their number. With all three arrays NULL it only counts. Otherwise those
 * given (3 x capacity, capacity, capacity) are filled, and too small a capacity is refused. BYW_ERROR_FORMAT. */
BYW_API byw_status byw_read_pqr(const char *path, int64_t capacity, int64_t *count, double *centers, double *charges,
                                double *radii);

#ifdef __cplusplus
}
#endif

#endif
