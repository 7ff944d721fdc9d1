/* What goes wrong on one rank ends a call on all. Also communicators, ranks with no nodes, and refusals. */
#include "base/memory.h"
#include "calls.h"

typedef struct {
    byw_options *options;
    byw_surface *sphere;
    byw_quadrature *quadrature;
    byw_potential *potential;
    byw_solver *solver;
    int64_t count;
    double *ones, *first, *second; /* NULL on a rank with no nodes */
} fixture;

static fixture set_up(byw_quadrature *(*build)(const byw_surface *, double, const byw_options *)) {
    fixture made = {.options = shared_options(""), .sphere = sphere_surface(0, 0, 0, 1)};
    made.quadrature = build(made.sphere, 0.25, made.options);
    made.count = byw_quadrature_size(made.quadrature);
    must(byw_potential_create(made.quadrature, BYW_LAPLACE, NULL, &made.potential));
    must(byw_solver_create(made.quadrature, BYW_LAPLACE, BYW_DIRICHLET_OUTSIDE, NULL, &made.solver));
    if (made.count > 0) {
        made.ones = new_doubles(2 * made.count);
        made.first = new_doubles(2 * made.count);
        made.second = new_doubles(2 * made.count);
    }
    for (int64_t i = 0; i < 2 * made.count; i++) {
        made.ones[i] = 1;
    }
    must(byw_potential_set_densities(made.potential, made.count, made.ones, NULL));
    return made;
}

/* First checks that the handles are as they were made: a unit charge density, and the capacitance of a sphere. */
static void tear_down(fixture *with) {
    double charge = 0;
    must(byw_potential_evaluate(with->potential, BYW_VALUE, with->count, with->first));
    assert_at_most(difference_from_whole(with->count, 1, with->first, NULL, with->ones), 1e-2);
    must(byw_solver_solve(with->solver, with->count, with->ones, with->first, with->second));
    must(byw_quadrature_integrate(with->quadrature, with->count, with->first, &charge));
    assert_close(charge, 4 * PI, 0.02);
    free(with->ones);
    free(with->first);
    free(with->second);
    byw_solver_destroy(with->solver);
    byw_potential_destroy(with->potential);
    byw_quadrature_destroy(with->quadrature);
    byw_surface_destroy(with->sphere);
    byw_options_destroy(with->options);
}

#define assert_all_reject(call, words) assert_all_refuse(call, BYW_ERROR_ARGUMENT, words)
/* The argument, but NULL on the last rank. */
#define LOST(pointer) (is_last_rank() ? NULL : (pointer))

TEST(bad_input_on_one_rank_is_refused_on_all) {
    fixture with = set_up(quadrature_with);
    const int64_t count = with.count;
    const int64_t wrong = count + is_last_rank();
    const double point[3] = {is_last_rank() ? NAN : 0, 0, 1};
    byw_quadrature *quadrature = NULL;
    byw_potential *potential = NULL;
    byw_solver *solver = NULL;
    double value = 0;
    assert_all_reject(byw_quadrature_create(LOST(with.sphere), 0.3, with.options, &quadrature), "surface is NULL");
    assert_all_reject(byw_quadrature_create_adaptive(with.sphere, 0.1, with.options, LOST(&quadrature)), "out is NULL");
    assert_all_reject(byw_quadrature_refine(with.quadrature, 0.1, wrong, with.ones, NULL, &quadrature), "no multiple");
    assert_all_reject(byw_quadrature_integrate(with.quadrature, wrong, with.ones, &value), "has length");
    assert_all_reject(byw_quadrature_integrate_bodies(with.quadrature, count, with.ones, 1 + is_last_rank(), &value),
                      "integrals has length");
    assert_all_reject(byw_quadrature_interpolate(with.quadrature, count, with.ones, 1,
                                                 (double[]){0, 0, is_last_rank() ? 9 : 1}, &value),
                      "from the surface");
    assert_all_reject(byw_potential_create(with.quadrature, BYW_LAPLACE, NULL, LOST(&potential)),
                      "byw_potential_create: out is NULL");
    assert_all_refuse(byw_potential_set_targets(with.potential, 1, point), BYW_ERROR_NOT_FINITE, "target holds");
    assert_all_reject(byw_potential_set_densities(with.potential, wrong, NULL, with.ones), "has length");
    assert_all_reject(byw_potential_evaluate(with.potential, BYW_VALUE, count, LOST(with.first)), "result is NULL");
    assert_all_reject(
        byw_potential_evaluate_many(with.potential, BYW_VALUE, 2, count, with.ones, NULL, wrong, with.first),
        "has length");
    assert_all_reject(byw_potential_estimate_error(with.potential, wrong, with.first), "has length");
    assert_all_reject(byw_potential_evaluate_grid(with.potential, BYW_VALUE, (int64_t[]){1, 1, 1}, (double[3]){0},
                                                  (double[]){1, 1, 1}, 1, LOST(&value)),
                      "result is NULL");
    assert_all_reject(
        byw_solver_create(with.quadrature, BYW_LAPLACE, is_last_rank() ? 99 : BYW_TRANSMISSION, NULL, &solver),
        "no problem 99");
    assert_all_reject(byw_solver_set_guess(with.solver, wrong, NULL, with.ones), "has length");
    assert_all_reject(byw_solver_solve_matrix(with.solver, 1 + is_last_rank(), &value), "matrix has length");
    assert_all_reject(byw_solve(with.sphere, BYW_LAPLACE, BYW_DIRICHLET_INSIDE, LOST(pole_data), &value, 0.1,
                                with.options, &potential),
                      "data is NULL");
    with.ones[0] = is_last_rank() ? NAN : 1;
    assert_all_refuse(byw_solver_solve(with.solver, count, with.ones, with.first, with.second), BYW_ERROR_NOT_FINITE,
                      world_size() > 1 ? "on rank" : "data holds");
    assert_all_refuse(byw_potential_set_densities(with.potential, count, NULL, with.ones), BYW_ERROR_NOT_FINITE,
                      "double_layer holds");
    with.ones[0] = 1;
    assert_true(!quadrature && !potential && !solver);
    tear_down(&with);
}

static int32_t failing_level_set(void *context, int64_t count, const double *points, double *result) {
    for (int64_t i = 0; i < count; i++) {
        result[i] = hypot(hypot(points[3 * i], points[3 * i + 1]), points[3 * i + 2]) - 1;
    }
    return is_last_rank() && (*(int *)context)-- <= 0;
}

static int32_t failing_data(void *context, int64_t count, const double *points, const double *normals,
                            const int64_t *bodies, double *result) {
    (void)pole_data(&(double){0}, count, points, normals, bodies, result);
    return is_last_rank() && (*(int *)context)-- <= 0;
}

TEST(a_failed_callback_or_a_limit_on_one_rank_stops_all) {
    fixture with = set_up(quadrature_with);
    byw_quadrature *quadrature = NULL;
    byw_potential *potential = NULL;
    byw_solver *solver = NULL;
    byw_surface *surface = NULL;
    int calls_left = 0;
    must(byw_surface_create_function(failing_level_set, NULL, &calls_left, (double[]){-2, -2, -2}, (double[]){2, 2, 2},
                                     &surface));
    for (int calls = 0; calls < 2; calls++) {
        calls_left = 2 * calls;
        assert_all_refuse(byw_quadrature_create(surface, 0.2, with.options, &quadrature), BYW_ERROR_CALLBACK,
                          "returned 1");
        calls_left = calls;
        assert_all_refuse(byw_solve(with.sphere, BYW_LAPLACE, BYW_DIRICHLET_OUTSIDE, failing_data, &calls_left, 0.1,
                                    with.options, &potential),
                          BYW_ERROR_CALLBACK, "returned 1");
    }
    must(byw_options_set_real(with.options, "memory_limit", is_last_rank() ? 100 : 0));
    assert_all_refuse(byw_quadrature_create(with.sphere, 0.2, with.options, &quadrature), BYW_ERROR_LIMIT,
                      "memory_limit");
    assert_all_refuse(byw_potential_create(with.quadrature, BYW_STOKES, with.options, &potential), BYW_ERROR_LIMIT,
                      "memory_limit");
    assert_all_refuse(byw_solver_create(with.quadrature, BYW_STOKES, BYW_MOBILITY, with.options, &solver),
                      BYW_ERROR_LIMIT, "memory_limit");
    assert_true(!quadrature && !potential && !solver);
    byw_surface_destroy(surface);
    tear_down(&with);
}

static long reports_left = -1;
static bool has_cancelled;

static int32_t cancel_in_turn(void *context, const char *stage, double fraction, double residual) {
    (void)context, (void)stage, (void)fraction, (void)residual;
    has_cancelled |= reports_left-- == 0;
    return has_cancelled;
}

static void arm(long turn) {
    reports_left = turn;
}

static bool disarm(void) {
    const bool cancelled = has_cancelled;
    has_cancelled = false;
    reports_left = -1;
    return cancelled;
}

TEST(one_rank_cancels_at_each_report) {
    byw_options *options = shared_options("tolerance=1e-3");
    must(byw_options_set_progress(options, is_last_rank() ? cancel_in_turn : NULL, NULL));
    assert_job_survives(
        &(mishap){.arm = arm, .disarm = disarm, .status = BYW_ERROR_CANCELLED, .words = "cancelled", .stride = 1},
        options);
    byw_options_destroy(options);
}

static void differ_in_making_handles(const fixture *with) {
    const bool odd = is_last_rank();
    byw_quadrature *quadrature = NULL;
    byw_potential *potential = NULL;
    byw_solver *solver = NULL;
    assert_all_reject(byw_quadrature_create(with->sphere, odd ? 0.3 : 0.4, with->options, &quadrature), "the spacing");
    assert_all_reject(byw_quadrature_create_adaptive(with->sphere, odd ? 0.1 : 0.05, with->options, &quadrature),
                      "the accuracy");
    byw_surface *mirrored = NULL; /* both have one box */
    must(byw_surface_create_ellipsoid((double[3]){0}, (double[]){1, 0.5, 0.5},
                                      (double[]){0.6, odd ? 0.8 : -0.8, 0, odd ? -0.8 : 0.8, 0.6, 0, 0, 0, 1},
                                      &mirrored));
    assert_all_reject(byw_quadrature_create(mirrored, 0.2, with->options, &quadrature), "differ in the surface");
    byw_surface_destroy(mirrored);
    assert_all_reject(byw_potential_create(with->quadrature, odd ? BYW_STOKES : BYW_LAPLACE, NULL, &potential),
                      "the kernel");
    byw_options *options = options_from(odd ? "tolerance=1e-3" : "");
    assert_all_reject(byw_potential_create(with->quadrature, BYW_LAPLACE, options, &potential), "differ in an option");
    byw_options_destroy(options);
    for (int part = 0; part < 2; part++) {
        byw_problem *problem = NULL;
        must(byw_problem_create(BYW_LAPLACE, BYW_OUTSIDE, 1, (int32_t[]){BYW_FIXED}, NULL, (double[]){odd && !part},
                                NULL, &problem));
        must(byw_problem_set_applied(problem, NULL, NULL, 1, (double[]){0, 0, 3}, (double[]){1 + (odd && part)}));
        assert_all_reject(byw_solver_create_for(with->quadrature, problem, NULL, &solver),
                          part ? "applied field" : "arrays for the bodies");
        byw_problem_destroy(problem);
    }
    double found[6];
    assert_all_reject(byw_solve_rigid(with->sphere, BYW_MOBILITY, 1, NULL, (double[6]){odd}, found, NULL, NULL, 0.1,
                                      with->options, NULL),
                      "given and centers");
    assert_true(!quadrature && !potential && !solver);
}

TEST(ranks_that_differ_are_told_in_what) {
    if (world_size() == 1) {
        skip();
    }
    fixture with = set_up(quadrature_with);
    const bool odd = is_last_rank();
    const int64_t count = with.count;
    differ_in_making_handles(&with);
    assert_all_reject(
        byw_potential_evaluate(with.potential, odd ? BYW_NORMAL_DERIVATIVE : BYW_VALUE, count, with.first),
        "the quantity");
    assert_all_reject(odd ? byw_potential_estimate_error(with.potential, count, with.first)
                          : byw_potential_evaluate(with.potential, BYW_VALUE, count, with.first),
                      "the function that they call");
    assert_all_reject(byw_solver_set_guess(with.solver, count, with.ones, LOST(with.ones)), "which layer is NULL");
    assert_all_reject(byw_solver_solve_many(with.solver, odd, count, with.ones, with.first, with.second),
                      "number of sets");
    assert_all_reject(
        byw_quadrature_integrate_bodies(with.quadrature, (1 + odd) * count, with.ones, 1 + odd, with.first),
        "the number of values for each node");
    tear_down(&with);
}

TEST(what_is_not_distributed_says_so) {
    if (world_size() == 1) {
        skip();
    }
    fixture with = set_up(quadrature_with);
    byw_quadrature *alone = quadrature_with(with.sphere, 0.4, NULL);
    byw_quadrature *quadrature = NULL;
    byw_potential *potential = NULL;
    double *matrix = new_doubles(with.count * with.count);
    assert_all_refuse(byw_potential_create(alone, BYW_LAPLACE, with.options, &potential), BYW_ERROR_UNSUPPORTED,
                      "the quadrature is spread over 1");
    assert_all_refuse(byw_write_triangles("never.vtp", with.quadrature, 0, NULL, NULL, 0, NULL), BYW_ERROR_UNSUPPORTED,
                      "not distributed");
    assert_all_refuse(
        byw_potential_get_matrix(with.potential, BYW_VALUE, BYW_SINGLE_LAYER, with.count * with.count, matrix),
        BYW_ERROR_UNSUPPORTED, "not distributed");
    assert_all_refuse(byw_potential_apply_transpose(with.potential, BYW_VALUE, BYW_SINGLE_LAYER, with.count, with.ones,
                                                    with.count, with.first),
                      BYW_ERROR_UNSUPPORTED, "not distributed");
    potential = potential_with(with.quadrature, BYW_LAPLACE, "summation=treecode");
    assert_all_refuse(byw_potential_evaluate(potential, BYW_VALUE, with.count, with.first), BYW_ERROR_UNSUPPORTED,
                      "the treecode is not distributed");
    byw_potential_destroy(potential);
    must(byw_options_set_text(with.options, "method", "corrected"));
    assert_all_refuse(byw_quadrature_create(with.sphere, 0.2, with.options, &quadrature), BYW_ERROR_UNSUPPORTED,
                      "the method corrected is not distributed");
    free(matrix);
    byw_quadrature_destroy(alone);
    tear_down(&with);
}

TEST(default_limits_follow_the_ranks) {
    byw_options *options = shared_options("");
    assert_close(options->max_nodes, 2e6 * world_size(), 0);
    const double share = world_size() > 1 ? bywi_memory_of_all() / world_size() : 0;
    assert_close(options->memory_limit, share, 0);
    byw_options_destroy(options);
    options = shared_options("max_nodes=5000 memory_limit=0");
    assert_close(options->max_nodes + options->memory_limit, 5000, 0);
    byw_options_destroy(options);
}

TEST(a_rank_with_no_nodes_passes_null) {
    fixture with = set_up(lopsided_quadrature);
    const int64_t count = with.count;
    const bool asks = world_rank() == 0;
    double pair[2] = {0};
    must(byw_quadrature_get_bodies(with.quadrature, count, (int64_t *)with.first));
    must(byw_quadrature_get_spacings(with.quadrature, count, with.first));
    must(byw_quadrature_get_curvatures(with.quadrature, count, with.first, NULL));
    must(byw_quadrature_integrate_bodies(with.quadrature, 2 * count, with.ones, 2, pair));
    assert_close(pair[1], 4 * PI, 0.05);
    must(byw_quadrature_interpolate(with.quadrature, 2 * count, with.ones, asks, asks ? (double[]){0, 0.6, 0.8} : NULL,
                                    asks ? pair : NULL));
    assert_close(asks ? pair[1] : 1, 1, 1e-9);
    must(byw_potential_evaluate_many(with.potential, BYW_VALUE, 2, count, with.ones, NULL, count, with.first));
    assert_at_most(difference_from_whole(count, 2, with.first, NULL, with.ones), 1e-2);
    must(byw_potential_estimate_error(with.potential, count, with.first));
    must(byw_potential_evaluate_grid(with.potential, BYW_VALUE, asks ? (int64_t[]){2, 1, 1} : NULL, (double[3]){0},
                                     (double[]){4, 1, 1}, 2 * asks, asks ? pair : NULL));
    assert_close(asks ? pair[1] : 0.25, 0.25, 1e-3);
    must(byw_solver_set_guess(with.solver, count, with.ones, with.ones));
    must(byw_solver_solve_many(with.solver, 2, count, with.ones, with.first, with.second));
    byw_quadrature *finer = NULL;
    node_set nodes = get_nodes(with.quadrature);
    must(byw_quadrature_refine(with.quadrature, 1e-4, 3 * count, count > 0 ? nodes.points : NULL, NULL, &finer));
    assert_true(finer->total_count > with.quadrature->total_count);
    free_nodes(&nodes);
    byw_quadrature_destroy(finer);
    tear_down(&with);
}

TEST(each_half_of_the_ranks_has_its_own_job) {
    const int half = world_rank() % 2;
    MPI_Comm own = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, half, 0, &own);
    byw_options *options = options_from("");
    assert_refused(byw_mpi_set_communicator(options, MPI_COMM_NULL), BYW_ERROR_ARGUMENT, "MPI_COMM_NULL");
    assert_all_reject(byw_mpi_set_communicator(LOST(options), MPI_COMM_WORLD), "options is NULL");
    if (world_size() > 1) {
        MPI_Comm between = MPI_COMM_NULL;
        MPI_Intercomm_create(own, 0, MPI_COMM_WORLD, 1 - half, 0, &between);
        assert_refused(byw_mpi_set_communicator(options, between), BYW_ERROR_ARGUMENT, "intercommunicator");
        MPI_Comm_free(&between);
    }
    must(byw_mpi_set_communicator(options, own));
    MPI_Comm_free(&own);
    byw_surface *sphere = sphere_surface(0, 0, 0, 1 + half);
    byw_quadrature *quadrature = quadrature_with(sphere, 0.3, options);
    byw_options_destroy(options);
    byw_solver *solver = NULL;
    double capacitance = 0;
    must(byw_solver_create(quadrature, BYW_LAPLACE, BYW_DIRICHLET_OUTSIDE, NULL, &solver));
    must(byw_solver_solve_matrix(solver, 1, &capacitance));
    assert_close(capacitance, 4 * PI * (1 + half), 0.03);
    assert_int_equal(over_world(MPI_SUM, half ? 0 : (double)quadrature->count),
                     over_world(MPI_MAX, half ? 0 : (double)quadrature->total_count));
    byw_solver_destroy(solver);
    byw_quadrature_destroy(quadrature);
    byw_surface_destroy(sphere);
}

static bool is_refused_without_mpi(byw_options *options) {
    return byw_mpi_set_communicator(options, MPI_COMM_WORLD) == BYW_ERROR_ARGUMENT && strstr(byw_last_error(), "MPI");
}

static byw_quadrature *outliving;

TEST(a_handle_may_outlive_mpi) {
    byw_options *options = shared_options("");
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    outliving = quadrature_with(sphere, 0.4, options);
    assert_int_equal(over_world(MPI_SUM, (double)byw_quadrature_size(outliving)), outliving->total_count);
    byw_surface_destroy(sphere);
    byw_options_destroy(options);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_input_on_one_rank_is_refused_on_all),
        cmocka_unit_test(a_failed_callback_or_a_limit_on_one_rank_stops_all),
        cmocka_unit_test(one_rank_cancels_at_each_report),
        cmocka_unit_test(ranks_that_differ_are_told_in_what),
        cmocka_unit_test(what_is_not_distributed_says_so),
        cmocka_unit_test(default_limits_follow_the_ranks),
        cmocka_unit_test(a_rank_with_no_nodes_passes_null),
        cmocka_unit_test(each_half_of_the_ranks_has_its_own_job),
        cmocka_unit_test(a_handle_may_outlive_mpi),
    };
    byw_options *options = options_from("");
    int failures = !is_refused_without_mpi(options);
    failures += RUN_ON_RANKS(tests, argc, argv);
    failures += !is_refused_without_mpi(options);
    if (outliving && is_shared(outliving->ranks)) {
        byw_potential *potential = NULL;
        failures += byw_potential_create(outliving, BYW_LAPLACE, NULL, &potential) != BYW_ERROR_ARGUMENT;
    }
    byw_quadrature_destroy(outliving);
    byw_options_destroy(options);
    return failures;
}
