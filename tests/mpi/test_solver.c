/* Solves on all ranks give what one rank finds alone, and what is known in closed form. */
#include "calls.h"
#include "support/mixed.h"
#include "support/scattering.h"
#include "support/solving.h"

/* The iteration stops at a tolerance that is about a tenth of this. */
#define AGREEMENT 2e-5

typedef struct {
    const byw_surface *surface;
    double spacing;
    const byw_problem *problem;
    const char *settings;
    byw_data data; /* or NULL */
    void *context;
    int width;
    bool is_lopsided;
} job;

static double statistic_of(const byw_potential *solution, const char *name) {
    double value = 0;
    must(byw_potential_get_statistic(solution, name, &value));
    return value;
}

static byw_potential *solve_on(const job *task, const byw_quadrature *quadrature, double *iterations) {
    byw_options *options = options_from(task->settings);
    must(byw_options_set_real(options, "tolerance", AGREEMENT / 20));
    /* With so few nodes, `auto` tends to sum directly. */
    must(byw_options_set_text(options, "summation", task->is_lopsided ? "auto" : "fmm"));
    node_set nodes = get_nodes(quadrature);
    const int64_t length = task->data ? 2 * task->width * nodes.count : 0;
    double *data = new_doubles(length);
    int64_t *bodies = (int64_t *)new_doubles(nodes.count);
    must(byw_quadrature_get_bodies(quadrature, nodes.count, bodies));
    (void)(task->data && task->data(task->context, nodes.count, nodes.points, nodes.normals, bodies, data));
    byw_solver *solver = NULL;
    byw_potential *solution = NULL;
    must(byw_solver_create_for(quadrature, task->problem, options, &solver));
    must(byw_solver_solve(solver, length, length > 0 ? data : NULL, NULL, NULL));
    must(byw_solver_get_solution(solver, &solution));
    *iterations = solver_statistic(solver, "iterations");
    byw_solver_destroy(solver);
    byw_options_destroy(options);
    free(data);
    free(bodies);
    free_nodes(&nodes);
    return solution;
}

static double *value_on_surface(byw_potential *solution, int64_t length) {
    double *values = new_doubles(length);
    must(byw_solution_get_value(solution, 0, length, values));
    return values;
}

/* Returns the solution of all ranks. `alone` receives that of one, unless it is NULL. */
static byw_potential *solve_both_ways(const job *task, byw_potential **alone) {
    byw_options *shared = shared_options("");
    byw_quadrature *whole = quadrature_with(task->surface, task->spacing, NULL);
    byw_quadrature *share =
        (task->is_lopsided ? lopsided_quadrature : quadrature_with)(task->surface, task->spacing, shared);
    double iterations[2];
    byw_potential *serial = solve_on(task, whole, iterations);
    byw_potential *solution = solve_on(task, share, iterations + 1);
    assert_close(iterations[1], iterations[0], 1);
    assert_close(statistic_of(solution, "error") / statistic_of(serial, "error"), 1, 0.3);
    assert_close(over_world(MPI_MAX, statistic_of(solution, "error")), statistic_of(solution, "error"), 0);
    int64_t *places = places_in_whole(share, whole);
    double *exact = value_on_surface(serial, task->width * whole->count);
    double *found = value_on_surface(solution, task->width * share->count);
    assert_at_most(difference_from_whole(share->count, task->width, found, places, exact), AGREEMENT);
    free(places);
    free(exact);
    free(found);
    byw_quadrature_destroy(whole);
    byw_quadrature_destroy(share);
    byw_options_destroy(shared);
    if (alone) {
        *alone = serial;
    } else {
        byw_potential_destroy(serial);
    }
    return solution;
}

/* Each rank has other targets, and the first has none. */
static void compare_pressures(byw_potential *solution, byw_potential *alone) {
    const int64_t count = world_size() > 1 ? world_rank() : 2;
    double *points = random_values(3 * count, 1.5, (uint64_t)world_rank() + 1);
    double *found[2];
    double on_grid[2][8] = {0};
    for (int way = 0; way < 2; way++) {
        must(byw_potential_set_targets(way ? alone : solution, count, points));
        found[way] = evaluate_new(way ? alone : solution, BYW_PRESSURE, 1);
        must(byw_potential_evaluate_grid(way ? alone : solution, BYW_PRESSURE, (int64_t[]){1 + world_rank(), 2, 1},
                                         (double[]){-1.3, 0.1, 0}, (double[]){0.9, 2, 1}, 2 + 2 * world_rank(),
                                         on_grid[way]));
    }
    assert_at_most(difference_from_whole(count, 1, found[0], NULL, found[1]), 10 * AGREEMENT);
    assert_at_most(difference_from_whole(8, 1, on_grid[0], NULL, on_grid[1]), 10 * AGREEMENT);
    free(found[0]);
    free(found[1]);
    free(points);
}

static void check_mixed(const char *name, int32_t kernel, double spacing, bool is_lopsided) {
    int index = 0;
    while (strcmp(mixed_cases[index].name, name) != 0) {
        index++;
    }
    mixed_case mixed = mixed_cases[index];
    ball_set balls;
    byw_surface *surface = mixed_surface(&mixed, &balls);
    byw_quadrature *whole = quadrature_with(surface, spacing, NULL);
    byw_problem *problem = describe_mixed(&mixed, kernel, whole);
    byw_potential *alone = NULL;
    byw_potential *solution = solve_both_ways(&(job){.surface = surface,
                                                     .spacing = spacing,
                                                     .problem = problem,
                                                     .settings = "",
                                                     .data = mixed_data,
                                                     .context = &mixed,
                                                     .width = mixed_width(&mixed),
                                                     .is_lopsided = is_lopsided},
                                              &alone);
    const int32_t property = kernel == BYW_STOKES ? BYW_MOTION : BYW_MEAN_VALUE;
    const int length = (kernel == BYW_STOKES ? 6 : 1) * mixed.count;
    double means[2][6 * MOST_MIXED];
    must(byw_solution_get_property(solution, property, length, means[0]));
    must(byw_solution_get_property(alone, property, length, means[1]));
    assert_at_most(measure_error(length, means[0], means[1]).max, AGREEMENT);
    assert_at_most(measure_mixed(&mixed, solution).load, 5e-2);
    if (kernel == BYW_STOKES) {
        compare_pressures(solution, alone);
    }
    byw_potential_destroy(solution);
    byw_potential_destroy(alone);
    byw_problem_destroy(problem);
    byw_quadrature_destroy(whole);
    byw_surface_destroy(surface);
}

TEST(laplace_with_every_condition_and_nested_bodies) {
    check_mixed("flux beside Robin", BYW_LAPLACE, 0.25, false);
    check_mixed("two interfaces", BYW_LAPLACE, 0.25, false);
    check_mixed("floating shell around a fixed body", BYW_LAPLACE, 0.28, false);
    check_mixed("flux wall around a floating body", BYW_LAPLACE, 0.25, false);
    check_mixed("Robin wall around an interface", BYW_LAPLACE, 0.25, false);
    check_mixed("Robin wall around an interface", BYW_LAPLACE, 0.25, true);
}

TEST(stokes_with_a_bubble_and_with_a_wall) {
    check_mixed("bubble beside Robin", BYW_STOKES, 0.28, false);
    check_mixed("fixed wall around an interface", BYW_STOKES, 0.3, true);
}

static void check_far_field(byw_potential *solution, const mie_series *series, int first, int count) {
    double ways[MIE_DIRECTIONS][3];
    double complex found[MIE_DIRECTIONS];
    for (int i = 0; i < count; i++) {
        spiral_direction((first + i) % MIE_DIRECTIONS, MIE_DIRECTIONS, ways[i]);
    }
    must(byw_solution_get_far_field(solution, count, count > 0 ? ways[0] : NULL, count > 0 ? (double *)found : NULL));
    for (int i = 0; i < count; i++) {
        assert_at_most(cabs(found[i] - mie_field(series, ways[i], INFINITY)), 1e-2);
    }
}

TEST(spheres_scatter_as_mie_found) {
    byw_surface *sphere = sphere_surface(mie_center[0], mie_center[1], mie_center[2], 1);
    for (int is_hard = 0; is_hard < 2; is_hard++) {
        const mie_series series = mie_series_of(is_hard ? HARD : PENETRABLE, 2.5);
        byw_problem *problem = NULL;
        must(byw_problem_create(BYW_HELMHOLTZ, BYW_OUTSIDE, 1, (int32_t[]){is_hard ? BYW_GIVEN_FLUX : BYW_INTERFACE},
                                (double[]){1, mie_coefficient}, NULL, NULL, &problem));
        must(byw_problem_set_plane_waves(problem, 1, mie_direction, NULL));
        byw_potential *solution = solve_both_ways(&(job){.surface = sphere,
                                                         .spacing = 0.22,
                                                         .problem = problem,
                                                         .settings = "wavenumber=2.5 inside_wavenumber=3.125",
                                                         .width = 2},
                                                  NULL);
        check_far_field(solution, &series, 0, 3);
        check_far_field(solution, &series, 2 * world_rank(), world_rank() % 3);
        byw_potential_destroy(solution);
        byw_problem_destroy(problem);
    }
    byw_surface_destroy(sphere);
}

/* A jump of the flux with no net load, which the high contrast would magnify if its integral were taken as it is. */
static int32_t dipole_jump(void *context, int64_t count, const double *points, const double *normals,
                           const int64_t *bodies, double *result) {
    (void)context, (void)points, (void)bodies;
    for (int64_t i = 0; i < count; i++) {
        result[count + i] = 1002 * normals[3 * i + 2];
    }
    return 0;
}

TEST(a_high_contrast_judges_the_flux_over_all_ranks) {
    byw_surface *sphere = sphere_surface(0.03, 0.02, 0.07, 1);
    byw_problem *problem = NULL;
    must(byw_problem_create(BYW_LAPLACE, BYW_OUTSIDE, 1, (int32_t[]){BYW_INTERFACE}, (double[]){1, 1000}, NULL, NULL,
                            &problem));
    byw_potential *solution = solve_both_ways(
        &(job){.surface = sphere, .spacing = 0.2, .problem = problem, .settings = "", .data = dipole_jump, .width = 1},
        NULL);
    double dipole[3];
    must(byw_solution_get_property(solution, BYW_DIPOLE, 3, dipole));
    assert_close(dipole[2], -4 * PI, 0.05);
    byw_potential_destroy(solution);
    byw_problem_destroy(problem);
    byw_surface_destroy(sphere);
}

TEST(a_closed_region_is_probed_for_resonance) {
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    byw_problem *problem = NULL;
    must(byw_problem_create(BYW_HELMHOLTZ, BYW_INSIDE, 1, (int32_t[]){BYW_FIXED}, NULL, (double[]){1, 0}, NULL,
                            &problem));
    byw_potential *solution = solve_both_ways(
        &(job){.surface = sphere, .spacing = 0.25, .problem = problem, .settings = "wavenumber=2", .width = 2}, NULL);
    double center[2];
    must(byw_potential_set_targets(solution, 1, (double[3]){0}));
    must(byw_potential_evaluate(solution, BYW_VALUE, 2, center));
    assert_close(center[0], 2 / sin(2), 1e-2);
    byw_potential_destroy(solution);
    byw_problem_destroy(problem);
    byw_surface_destroy(sphere);
}

TEST(charges_in_salt_water_react_as_kirkwood_found) {
    const double points[2][3] = {{0.2, 0.1, 0.3}, {-0.3, 0.25, -0.1}};
    const double charges[2] = {1, -0.4};
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    byw_problem *problem = NULL;
    must(byw_problem_create(BYW_YUKAWA, BYW_OUTSIDE, 1, (int32_t[]){BYW_INTERFACE}, (double[]){80, 2}, NULL, NULL,
                            &problem));
    must(byw_problem_set_applied(problem, NULL, NULL, 2, points[0], charges));
    byw_potential *solution = solve_both_ways(&(job){.surface = sphere,
                                                     .spacing = 0.2,
                                                     .problem = problem,
                                                     .settings = "screening=1 inside_screening=0",
                                                     .width = 1},
                                              NULL);
    const int own = world_rank() % 2;
    double found = 0;
    must(byw_potential_set_targets(solution, 1, points[own]));
    must(byw_potential_evaluate(solution, BYW_VALUE, 1, &found));
    assert_close(found - charges[1 - own] / (8 * PI * sqrt(squared_distance3(points[0], points[1]))),
                 charges[0] * kirkwood_with_salt(1, points[own], points[0]) +
                     charges[1] * kirkwood_with_salt(1, points[own], points[1]),
                 1e-4);
    byw_potential_destroy(solution);
    byw_problem_destroy(problem);
    byw_surface_destroy(sphere);
}

TEST(rigid_bodies_and_matrices_are_the_same_everywhere) {
    byw_options *shared = shared_options("");
    byw_surface *pair = pair_of(sphere_surface(0, 0, 0, 1), sphere_surface(40, 0, 0, 1));
    double motions[2][12];
    double matrices[2][4];
    for (int way = 0; way < 2; way++) {
        byw_quadrature *quadrature = quadrature_with(pair, 0.3, way ? NULL : shared);
        (void)rigid_response(quadrature, BYW_MOBILITY, "tolerance=1e-7", (double[12]){6 * PI, [11] = 8 * PI},
                             motions[way]);
        byw_options *options = options_from("tolerance=1e-7 restart=1000 max_iterations=1000");
        /* The last rank has room for the long basis of one column at a time. */
        const double basis = 8000.0 * (double)quadrature->count;
        must(byw_options_set_real(options, "memory_limit", is_last_rank() ? 2.9 * basis : 0));
        byw_solver *solver = NULL;
        must(byw_solver_create(quadrature, BYW_LAPLACE, BYW_DIRICHLET_OUTSIDE, options, &solver));
        byw_options_destroy(options);
        must(byw_solver_solve_matrix(solver, 4, matrices[way]));
        byw_solver_destroy(solver);
        byw_quadrature_destroy(quadrature);
    }
    assert_at_most(measure_error(12, motions[0], motions[1]).max, 1e-6);
    assert_at_most(measure_error(12, motions[0], (double[12]){1, [6] = 1.5 / 40, [11] = 1}).max, 1e-2);
    assert_at_most(measure_error(4, matrices[0], matrices[1]).max, 1e-5);
    assert_at_most(measure_error(4, matrices[0], (double[]){4 * PI, -PI / 10, -PI / 10, 4 * PI}).max, 0.03);
    byw_surface_destroy(pair);
    byw_options_destroy(shared);
}

static double total_nodes(const byw_potential *solution) {
    byw_quadrature *quadrature = NULL;
    must(byw_potential_get_quadrature(solution, &quadrature));
    const double count = (double)quadrature->total_count;
    byw_quadrature_destroy(quadrature);
    return count;
}

TEST(a_solve_refines_to_the_accuracy) {
    const double accuracy = 1e-3;
    double height = 0.8;
    byw_options *shared = shared_options("");
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    byw_potential *solution = NULL;
    byw_potential *alone = NULL;
    must(byw_solve(sphere, BYW_LAPLACE, BYW_DIRICHLET_OUTSIDE, pole_data, &height, accuracy, shared, &solution));
    must(byw_solve(sphere, BYW_LAPLACE, BYW_DIRICHLET_OUTSIDE, pole_data, &height, accuracy, NULL, &alone));
    assert_close(total_nodes(solution) / total_nodes(alone), 1, 0.1);
    const double point[3] = {0.05 * world_rank(), 0, 1.001};
    double found = 0;
    must(byw_potential_set_targets(solution, 1, point));
    must(byw_potential_evaluate(solution, BYW_VALUE, 1, &found));
    assert_close(found, 1 / hypot(point[0], point[2] - height), accuracy / (1 - height));
    byw_potential_destroy(solution);
    must(solve_gap(1e-2, shared, &solution));
    assert_true(statistic_of(solution, "solves") > 1);
    assert_at_most(error_of_gap(solution), 1e-2);
    double load[6];
    must(byw_solve_rigid(sphere, BYW_RESISTANCE, 1, NULL, (double[6]){1}, load, NULL, NULL, 1e-2, shared, NULL));
    assert_close(load[0] / (6 * PI), 1, 1e-2);
    byw_potential_destroy(solution);
    byw_potential_destroy(alone);
    byw_surface_destroy(sphere);
    byw_options_destroy(shared);
}

/* Ranks may part where it jumps, and then each sees a constant. */
static int32_t step_data(void *context, int64_t count, const double *points, const double *normals,
                         const int64_t *bodies, double *result) {
    (void)normals, (void)bodies;
    for (int64_t i = 0; i < count; i++) {
        result[i] = points[3 * i + *(const int *)context] > 0;
    }
    return 0;
}

TEST(a_jump_in_the_data_is_found_between_ranks) {
    byw_options *shared = shared_options("");
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    for (int axis = 0; axis < 3; axis++) {
        byw_potential *solution = NULL;
        assert_all_refuse(
            byw_solve(sphere, BYW_LAPLACE, BYW_DIRICHLET_INSIDE, step_data, &axis, 1e-2, shared, &solution),
            BYW_ERROR_UNRESOLVED, "not continuous at");
        assert_non_null(solution);
        byw_potential_destroy(solution);
    }
    byw_surface_destroy(sphere);
    byw_options_destroy(shared);
}

TEST(a_net_flux_is_judged_over_all_ranks) {
    byw_options *shared = shared_options("");
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    byw_potential *solution = NULL;
    assert_all_refuse(
        byw_solve(sphere, BYW_LAPLACE, BYW_NEUMANN_INSIDE, pole_data, &(double){0}, 1e-2, shared, &solution),
        BYW_ERROR_NET_FLUX, "net flux of 12.6");
    assert_null(solution);
    byw_surface_destroy(sphere);
    byw_options_destroy(shared);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(laplace_with_every_condition_and_nested_bodies),
        cmocka_unit_test(stokes_with_a_bubble_and_with_a_wall),
        cmocka_unit_test(spheres_scatter_as_mie_found),
        cmocka_unit_test(a_high_contrast_judges_the_flux_over_all_ranks),
        cmocka_unit_test(a_closed_region_is_probed_for_resonance),
        cmocka_unit_test(charges_in_salt_water_react_as_kirkwood_found),
        cmocka_unit_test(rigid_bodies_and_matrices_are_the_same_everywhere),
        cmocka_unit_test(a_solve_refines_to_the_accuracy),
        cmocka_unit_test(a_jump_in_the_data_is_found_between_ranks),
        cmocka_unit_test(a_net_flux_is_judged_over_all_ranks),
    };
    return RUN_ON_RANKS(tests, argc, argv);
}
