/* Refusals that all ranks must share, ranks with no nodes, and a job whose every call is made to fail on one rank. */
#ifndef BYW_TESTS_MPI_CALLS_H
#define BYW_TESTS_MPI_CALLS_H

#include "base/vector3.h"
#include "support/bodies.h"
#include "support/ranks.h"

/* As assert_refused, and the message is the same on all ranks. */
#define assert_all_refuse(call, status, words) (assert_refused(call, status, words), assert_same_message())

static inline void assert_same_message(void) {
    char first[MESSAGE_CAPACITY] = "";
    (void)snprintf(first, sizeof first, "%s", byw_last_error());
    MPI_Bcast(first, sizeof first, MPI_CHAR, 0, MPI_COMM_WORLD);
    assert_string_equal(byw_last_error(), first);
}

static inline byw_quadrature *quadrature_with(const byw_surface *surface, double spacing, const byw_options *options) {
    byw_quadrature *quadrature = NULL;
    must(byw_quadrature_create(surface, spacing, options, &quadrature));
    return quadrature;
}

/* The library shares nodes out evenly. Here the last rank holds them all. The surface is no group. */
static inline byw_quadrature *lopsided_quadrature(const byw_surface *surface, double spacing,
                                                  const byw_options *shared) {
    byw_quadrature *quadrature = quadrature_with(surface, spacing, NULL);
    quadrature->ranks = bywi_ranks_retain(shared->ranks);
    quadrature->member_holders[0] = world_size() > 1 ? world_size() - 1 : quadrature->member_holders[0];
    if (!is_last_rank()) {
        quadrature->count = 0;
        memset(quadrature->body_starts, 0, ((size_t)quadrature->body_count + 1) * sizeof *quadrature->body_starts);
    }
    return quadrature;
}

/* The field of a charge within the unit sphere, and near it. */
static inline int32_t pole_data(void *context, int64_t count, const double *points, const double *normals,
                                const int64_t *bodies, double *result) {
    (void)normals, (void)bodies;
    assert_true(count > 0);
    for (int64_t i = 0; i < count; i++) {
        result[i] = 1 / hypot(hypot(points[3 * i], points[3 * i + 1]), points[3 * i + 2] - *(const double *)context);
    }
    return 0;
}

/* Two spheres at opposite potentials, whose gap takes more than one solve. */
static inline byw_status solve_gap(double accuracy, const byw_options *options, byw_potential **solution) {
    byw_surface *pair = pair_of(sphere_surface(0, 0, -1.05, 1), sphere_surface(0, 0, 1.05, 1));
    byw_problem *problem = NULL;
    must(byw_problem_create(BYW_LAPLACE, BYW_OUTSIDE, 2, (int32_t[]){BYW_FIXED, BYW_FIXED}, NULL, (double[]){1, -1},
                            NULL, &problem));
    const byw_status status = byw_solve_problem(pair, problem, NULL, NULL, accuracy, options, solution);
    byw_problem_destroy(problem);
    byw_surface_destroy(pair);
    return status;
}

/* The relative error of the first one's charge, against the series of its images. */
static inline double error_of_gap(byw_potential *solution) {
    const double angle = acosh(1.05);
    double exact = 0;
    for (int image = 1; image < 100; image++) {
        exact += 4 * PI * sinh(angle) / sinh(image * angle);
    }
    double charges[2];
    must(byw_solution_get_property(solution, BYW_CHARGE, 2, charges));
    return fabs(charges[0] / exact - 1);
}

/* What goes wrong on one rank. */
typedef struct {
    void (*arm)(long turn); /* to strike at that chance from now, counted from 0 */
    bool (*disarm)(void);   /* whether it has struck */
    byw_status status;
    const char *words;
    long stride, strikes;
} mishap;

static inline bool has_struck(mishap *trouble, byw_status status) {
    if (!trouble || over_world(MPI_MAX, trouble->disarm()) == 0) {
        must(status);
        return false;
    }
    assert_all_refuse(status, trouble->status, trouble->words);
    trouble->strikes++;
    return true;
}

static inline void arm_last_rank(const mishap *trouble, long turn) {
    if (trouble && is_last_rank()) {
        trouble->arm(turn * trouble->stride);
    }
}

/* Makes the call again and again on the same handles, with the trouble ever later, until it gets through. */
#define PERSIST(call) for (long turn = 0; arm_last_rank(trouble, turn), has_struck(trouble, call); turn++)

enum { AT_TARGET, ON_SURFACE, INTEGRAL, CHARGE, MATRIX, FINER_AREA, JOB_RESULTS };

static inline void run_potential(mishap *trouble, const byw_quadrature *quadrature, const byw_options *options,
                                 const node_set *nodes, double results[JOB_RESULTS]) {
    byw_potential *potential = NULL;
    PERSIST(byw_potential_create(quadrature, BYW_LAPLACE, options, &potential)) {
        assert_null(potential);
    }
    PERSIST(byw_potential_set_densities(potential, nodes->count, nodes->weights, nodes->weights)) {}
    PERSIST(byw_potential_set_targets(potential, 1, (double[]){0.1 * world_rank(), 0.2, 0.9})) {
        assert_int_equal(byw_potential_target_count(potential), nodes->count);
    }
    PERSIST(byw_potential_evaluate(potential, BYW_VALUE, 1, results + AT_TARGET)) {}
    byw_potential_destroy(potential);
    double point[3];
    PERSIST(
        byw_quadrature_interpolate(quadrature, 3 * nodes->count, nodes->points, 1, (double[]){0.6, 0, 0.8}, point)) {}
    results[ON_SURFACE] = point[0];
    PERSIST(byw_quadrature_integrate(quadrature, nodes->count, nodes->weights, results + INTEGRAL)) {}
}

static inline void run_solver(mishap *trouble, const byw_quadrature *quadrature, const byw_problem *problem,
                              const byw_options *options, const node_set *nodes, double results[JOB_RESULTS]) {
    byw_solver *solver = NULL;
    byw_potential *solution = NULL;
    PERSIST(byw_solver_create_for(quadrature, problem, options, &solver)) {
        assert_null(solver);
    }
    PERSIST(byw_solver_set_guess(solver, nodes->count, NULL, nodes->weights)) {}
    PERSIST(byw_solver_solve(solver, 0, NULL, NULL, NULL)) {}
    PERSIST(byw_solver_get_solution(solver, &solution)) {
        assert_null(solution);
    }
    PERSIST(byw_solution_get_property(solution, BYW_CHARGE, 1, results + CHARGE)) {}
    PERSIST(byw_solver_solve_matrix(solver, 1, results + MATRIX)) {}
    byw_potential_destroy(solution);
    byw_solver_destroy(solver);
}

/* trouble may be NULL. */
static inline void run_job(mishap *trouble, const byw_options *options, double results[JOB_RESULTS]) {
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    byw_problem *problem = NULL;
    must(byw_problem_create(BYW_LAPLACE, BYW_OUTSIDE, 1, (int32_t[]){BYW_FIXED}, NULL, NULL, NULL, &problem));
    must(byw_problem_set_applied(problem, NULL, NULL, 1, (double[]){0, 0, 3}, (double[]){1}));
    byw_quadrature *quadrature = NULL;
    byw_quadrature *finer = NULL;
    PERSIST(byw_quadrature_create(sphere, 0.4, options, &quadrature)) {
        assert_null(quadrature);
    }
    node_set nodes = get_nodes(quadrature);
    run_potential(trouble, quadrature, options, &nodes, results);
    run_solver(trouble, quadrature, problem, options, &nodes, results);
    PERSIST(byw_quadrature_refine(quadrature, 1e-2, 3 * nodes.count, nodes.points, options, &finer)) {
        assert_null(finer);
    }
    must(byw_quadrature_get_statistic(finer, "area", results + FINER_AREA));
    free_nodes(&nodes);
    byw_quadrature_destroy(finer);
    byw_quadrature_destroy(quadrature);
    byw_problem_destroy(problem);
    byw_surface_destroy(sphere);
}

/* The job's results do not show that its calls have failed before. */
static inline void assert_job_survives(mishap *trouble, const byw_options *options) {
    double expected[JOB_RESULTS] = {0};
    double found[JOB_RESULTS] = {0};
    run_job(NULL, options, expected);
    run_job(trouble, options, found);
    assert_close(expected[CHARGE], -1 / 3.0, 1e-2);
    assert_at_most(measure_error(JOB_RESULTS, found, expected).max, 1e-9);
    assert_true(trouble->strikes > 5);
}

#endif
