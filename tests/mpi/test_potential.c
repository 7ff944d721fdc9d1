/* Potentials on several ranks, against one rank alone and against Green's identity. Random densities show any source
 * that is left out or counted twice. The surfaces are slender, so that few nodes span many cells. */
#include "potential/potential.h"
#include "support/bodies.h"
#include "support/ranks.h"
#include "support/refined.h"

enum { TARGETS = 1500 };

/* One job twice: on this rank alone, and on all. */
typedef struct {
    byw_quadrature *whole, *share;
    int64_t *places;
    double targets[TARGETS][3]; /* the same on all ranks */
    int64_t first, count;       /* of this rank's own among them */
} twins;

static byw_quadrature *build(const byw_surface *surface, double spacing, double accuracy, byw_options *options) {
    byw_quadrature *quadrature = NULL;
    must(accuracy > 0 ? byw_quadrature_create_adaptive(surface, accuracy, options, &quadrature)
                      : byw_quadrature_create(surface, spacing, options, &quadrature));
    byw_options_destroy(options);
    return quadrature;
}

/* Targets lie along the normals, from on the surface to far outside the tree. Rank 1 has none. Takes over the surface.
 */
static twins *make_twins(byw_surface *surface, double spacing, double accuracy) {
    twins *job = calloc(1, sizeof *job);
    assert_non_null(job);
    job->whole = build(surface, spacing, accuracy, options_from("threads=1"));
    job->share = build(surface, spacing, accuracy, shared_options("threads=1"));
    byw_surface_destroy(surface);
    job->places = places_in_whole(job->share, job->whole);
    uint64_t seed = 11;
    for (int i = 0; i < TARGETS; i++) {
        const int64_t node = (int64_t)(random_uniform(&seed) * (double)job->whole->count);
        const double spacings = i % 10 == 0 ? 0 : pow(10, 5 * random_uniform(&seed) - 1.5);
        const double height = (i % 3 == 0 && spacings < 2 ? -1 : 1) * spacings * node_spacing(job->whole, node);
        for (int k = 0; k < 3; k++) {
            job->targets[i][k] = job->whole->points[3 * node + k] + height * job->whole->normals[3 * node + k];
        }
    }
    const int owners = world_size() - (world_size() > 1);
    const int place = world_rank() - (world_rank() > 1);
    job->first = (int64_t)TARGETS * place / owners;
    job->count = world_rank() == 1 ? 0 : (int64_t)TARGETS * (place + 1) / owners - job->first;
    return job;
}

static void free_twins(twins *job) {
    byw_quadrature_destroy(job->whole);
    byw_quadrature_destroy(job->share);
    free(job->places);
    free(job);
}

static byw_surface *slender_ring(void) {
    byw_surface *surface = NULL;
    must(byw_surface_create_torus((double[]){0.1, 0, 0}, 1, 0.07, (double[]){0.8, 0.6, 0, -0.6, 0.8, 0, 0, 0, 1},
                                  &surface));
    return surface;
}

/* Both layers, one after the other, for free(). They depend on the node's place in the whole, or its index for NULL. */
static double *random_layers(int64_t count, int width, const int64_t *places) {
    double *layers = new_doubles(2 * width * count);
    for (int64_t i = 0; i < 2 * width * count; i++) {
        const int64_t node = i / width % count;
        uint64_t seed =
            1 + 1000003 * (uint64_t)(8 * (places ? places[node] : node) + 2 * (i % width) + i / width / count);
        (void)random_uniform(&seed);
        layers[i] = random_uniform(&seed) - 0.3;
    }
    return layers;
}

static byw_potential *random_potential(const byw_quadrature *quadrature, const int64_t *places, int32_t kernel,
                                       const char *settings) {
    byw_potential *potential = potential_with(quadrature, kernel, settings);
    const int64_t length = potential->density_width * quadrature->count;
    double *layers = random_layers(quadrature->count, potential->density_width, places);
    must(byw_potential_set_densities(potential, length, layers, layers + length));
    free(layers);
    return potential;
}

typedef struct {
    byw_potential *whole, *share;
} twin_potentials;

static twin_potentials potentials_of(const twins *job, int32_t kernel, const char *settings, bool at_nodes) {
    const twin_potentials made = {.whole = random_potential(job->whole, NULL, kernel, settings),
                                  .share = random_potential(job->share, job->places, kernel, settings)};
    if (!at_nodes) {
        must(byw_potential_set_targets(made.whole, TARGETS, job->targets[0]));
        must(byw_potential_set_targets(made.share, job->count, job->count > 0 ? job->targets[job->first] : NULL));
    }
    return made;
}

static void free_potentials(twin_potentials pair) {
    byw_potential_destroy(pair.whole);
    byw_potential_destroy(pair.share);
}

static double difference_in(const twins *job, twin_potentials pair, int32_t quantity) {
    const int width = bywi_find_quantity(pair.whole->kernel.type, quantity)->width;
    double *whole = evaluate_new(pair.whole, quantity, width);
    double *share = evaluate_new(pair.share, quantity, width);
    const double difference = bywi_potential_at_nodes(pair.whole)
                                  ? difference_from_whole(job->share->count, width, share, job->places, whole)
                                  : difference_from_whole(job->count, width, share, NULL, whole + width * job->first);
    free(whole);
    free(share);
    return difference;
}

static double difference_of(const twins *job, int32_t kernel, int32_t quantity, const char *settings, bool at_nodes) {
    const twin_potentials pair = potentials_of(job, kernel, settings, at_nodes);
    const double difference = difference_in(job, pair, quantity);
    free_potentials(pair);
    return difference;
}

/* The tolerance is for the root mean square. With random densities each run's largest error is a few times that. */
static void assert_as_serial(const twins *job, int32_t kernel, int32_t quantity, double tolerance, const char *more,
                             bool at_nodes) {
    char settings[100];
    (void)snprintf(settings, sizeof settings, "summation=fmm tolerance=%g %s", tolerance, more);
    assert_at_most(difference_of(job, kernel, quantity, settings, at_nodes), 5 * tolerance);
}

TEST(every_kernel_gives_the_serial_values) {
    twins *job = make_twins(slender_ring(), 0.02, 0);
    assert_as_serial(job, BYW_LAPLACE, BYW_VALUE, 1e-10, "", false);
    assert_as_serial(job, BYW_LAPLACE, BYW_GRADIENT, 1e-4, "", false);
    assert_as_serial(job, BYW_LAPLACE, BYW_NORMAL_DERIVATIVE, 1e-8, "", true);
    assert_as_serial(job, BYW_STOKES, BYW_VALUE, 1e-8, "", false);
    assert_as_serial(job, BYW_STOKES, BYW_TRACTION, 1e-4, "", true);
    assert_as_serial(job, BYW_HELMHOLTZ, BYW_VALUE, 1e-7, "wavenumber=20", false);
    assert_as_serial(job, BYW_YUKAWA, BYW_VALUE, 1e-7, "screening=3", false);
    assert_as_serial(job, BYW_YUKAWA, BYW_VALUE, 1e-5, "screening=60", true);
    assert_at_most(difference_of(job, BYW_LAPLACE, BYW_VALUE, "summation=direct", false), 1e-13);
    free_twins(job);
}

TEST(greens_identity_holds_and_no_rank_has_all_nodes) {
    twins *job = make_twins(slender_ring(), 0.0125, 0);
    byw_potential *potential = known_potential(job->share, BYW_LAPLACE, "tolerance=1e-6");
    double *values = evaluate_new(potential, BYW_VALUE, 1);
    for (int64_t node = 0; node < job->share->count; node++) {
        assert_close(values[node], harmonic(job->share->points + 3 * node) / 2, 3e-4);
    }
    const double held = (double)potential->sources.tree.count / (double)job->whole->count;
    assert_at_most(held, 1.0 / world_size() + 0.15);
    double contacts = 0;
    must(byw_potential_get_statistic(potential, "contacts", &contacts));
    assert_int_equal(contacts, job->whole->count);
    free(values);
    byw_potential_destroy(potential);
    free_twins(job);
}

TEST(a_few_targets_are_summed_directly) {
    twins *job = make_twins(slender_ring(), 0.02, 0);
    job->count = job->count > 0;
    const twin_potentials pair = potentials_of(job, BYW_HELMHOLTZ, "wavenumber=60 tolerance=1e-12", false);
    assert_at_most(difference_in(job, pair, BYW_VALUE), 1e-11);
    assert_int_equal(pair.share->plan->targets.plain.method, SUMMATION_DIRECT);
    free_potentials(pair);
    free_twins(job);
}

/* Takes over the quadrature. Its spacing falls by a factor within a few spacings of a point. */
static byw_quadrature *refined_around(byw_quadrature *quadrature, const double point[3], double factor) {
    double *wanted = new_doubles(quadrature->count);
    for (int64_t node = 0; node < quadrature->count; node++) {
        const double spacing = node_spacing(quadrature, node);
        wanted[node] = squared_distance3(quadrature->points + 3 * node, point) < 9 * spacing * spacing
                           ? spacing / factor
                           : INFINITY;
    }
    byw_quadrature *finer = refined_to(quadrature, wanted, 1e-2, "");
    byw_quadrature_destroy(quadrature);
    return finer;
}

/* Coarse targets take fine sources from afar, and their large cells touch other ranks' small ones. */
TEST(a_steeply_refined_spot_gives_the_serial_values) {
    twins *job = make_twins(slender_ring(), 0.03, 0);
    const double spot[3] = {0.1 + 1.07 * cos(0.4), 1.07 * sin(0.4), 0};
    job->whole = refined_around(job->whole, spot, 12);
    job->share = refined_around(job->share, spot, 12);
    assert_true(job->whole->levels > 3);
    free(job->places);
    job->places = places_in_whole(job->share, job->whole);
    for (int i = 0; i < 3 * TARGETS; i++) {
        job->targets[i / 3][i % 3] = spot[i % 3] + 0.4 * sin(i * i) * pow(0.995, i % 999 - i % 3);
    }
    assert_as_serial(job, BYW_LAPLACE, BYW_VALUE, 1e-7, "", false);
    assert_as_serial(job, BYW_LAPLACE, BYW_NORMAL_DERIVATIVE, 1e-7, "", true);
    free_twins(job);
}

/* Each body has a spacing of its own, and the small ones lie within the cells of the large one. */
TEST(bodies_of_unlike_spacings_give_the_serial_values) {
    byw_surface *members[] = {sphere_surface(0, 0, 0, 1), spheroid_surface((double[]){0, 1.02, 0}, 0.1, 0.004),
                              sphere_surface(1.02, 0, 0, 0.01)};
    twins *job = make_twins(group_of(3, members), 0, 3e-3);
    assert_as_serial(job, BYW_LAPLACE, BYW_VALUE, 1e-8, "", false);
    assert_as_serial(job, BYW_LAPLACE, BYW_VALUE, 1e-8, "", true);
    free_twins(job);
}

/* Two long bodies side by side need two colours, and the small ones are summed by themselves. */
static byw_surface *crowd(void) {
    enum { BALLS = 9 };
    byw_surface *members[2 + BALLS] = {spheroid_surface((double[]){0, 0, 0}, 1.2, 0.1),
                                       spheroid_surface((double[]){0.1, 0.205, 0}, 1.2, 0.1)};
    for (int i = 0; i < BALLS; i++) {
        members[2 + i] = spheroid_surface((double[]){0.9 * (i - 4), 0.1, 0.18}, 0.44, 0.06);
    }
    return group_of(2 + BALLS, members);
}

TEST(close_bodies_give_the_serial_values_and_sides) {
    twins *job = make_twins(crowd(), 0.02, 0);
    const twin_potentials pair = potentials_of(job, BYW_LAPLACE, "summation=fmm tolerance=1e-9", false);
    assert_at_most(difference_in(job, pair, BYW_VALUE), 5e-9);
    assert_int_equal(pair.share->plan->targets.contacts.colour_count, 2);
    body_side whole[TARGETS], share[TARGETS];
    must(bywi_potential_find_sides(pair.whole, TARGETS, NULL, whole));
    must(bywi_potential_find_sides(pair.share, job->count, NULL, share));
    assert_memory_equal(share, whole + job->first, (size_t)job->count * sizeof *share);
    must(byw_potential_reset_targets(pair.whole));
    must(byw_potential_reset_targets(pair.share));
    assert_at_most(difference_in(job, pair, BYW_VALUE), 5e-9);
    free_potentials(pair);
    free_twins(job);
}

/* The nearest of these targets is several screening lengths off, and on the second try the field is faint. */
TEST(a_screened_field_keeps_its_digits_far_away) {
    twins *job = make_twins(slender_ring(), 0.025, 0);
    for (int i = 0; i < TARGETS; i++) {
        memcpy(job->targets[i], (double[]){0.1 + 0.2 * sin(i), 0.2 * cos(3 * i), 0.3 * sin(7 * i)}, sizeof(double[3]));
    }
    assert_as_serial(job, BYW_YUKAWA, BYW_VALUE, 1e-6, "screening=10", false);
    assert_as_serial(job, BYW_YUKAWA, BYW_VALUE, 1e-6, "screening=50", false);
    free_twins(job);
}

TEST(several_densities_estimates_and_grids_are_each_ranks_own) {
    twins *job = make_twins(slender_ring(), 0.025, 0);
    const twin_potentials pair = potentials_of(job, BYW_LAPLACE, "summation=fmm tolerance=1e-8", false);
    const int64_t count = job->share->count;
    double *given = random_layers(count, 1, job->places), *kept = new_doubles(2 * count);
    must(byw_potential_get_densities(pair.share, count, kept, kept + count));
    assert_at_most(difference_from_whole(2 * count, 1, kept, NULL, given), 1e-15);

    double *all_given = random_layers(job->whole->count, 1, NULL);
    double whole[2 * TARGETS], share[2 * TARGETS];
    must(byw_potential_evaluate_many(pair.whole, BYW_VALUE, 2, job->whole->count, NULL, all_given, TARGETS, whole));
    must(byw_potential_evaluate_many(pair.share, BYW_VALUE, 2, count, NULL, given, job->count, share));
    assert_at_most(difference_from_whole(job->count, 1, share + job->count, NULL, whole + TARGETS + job->first), 1e-8);

    must(byw_potential_estimate_error(pair.whole, TARGETS, whole));
    must(byw_potential_estimate_error(pair.share, job->count, share));
    /* An estimate pools the targets around it, but only those that the same rank serves. */
    double unlike = 0;
    for (int64_t i = 0; i < job->count; i++) {
        unlike += !(fabs(log(share[i] / whole[job->first + i])) < log(2));
    }
    assert_at_most(over_world(MPI_SUM, unlike), 0.005 * TARGETS);

    const int64_t shape[3] = {9, 8, 2 + world_rank()}, length = shape[0] * shape[1] * shape[2];
    const double origin[3] = {-1.2, -1.1, 0.03 * world_rank()}, spacing[3] = {0.3, 0.3, 0.05};
    must(byw_potential_evaluate_grid(pair.whole, BYW_VALUE, shape, origin, spacing, length, whole));
    must(byw_potential_evaluate_grid(pair.share, BYW_VALUE, shape, origin, spacing, length, share));
    assert_at_most(difference_from_whole(length, 1, share, NULL, whole), 1e-8);
    free(given);
    free(kept);
    free(all_given);
    free_potentials(pair);
    free_twins(job);
}

TEST(values_are_interpolated_at_any_ranks_points) {
    enum { WIDTH = 7, POINTS = 100 };
    twins *job = make_twins(slender_ring(), 0.02, 0);
    double *values = new_doubles(WIDTH * job->share->count);
    for (int64_t i = 0; i < WIDTH * job->share->count; i++) {
        values[i] = (double)(i % WIDTH) + job->share->points[3 * (i / WIDTH)];
    }
    double points[POINTS][3], result[POINTS][WIDTH];
    const int count = world_rank() == 1 ? 0 : POINTS;
    for (int i = 0; i < count; i++) {
        const double angle = 0.7 * i + world_rank();
        memcpy(points[i], (double[]){0.1 + cos(angle), sin(angle), 0.08}, sizeof points[i]);
    }
    must(byw_quadrature_interpolate(job->share, WIDTH * job->share->count, values, count, points[0], result[0]));
    for (int i = 0; i < WIDTH * count; i++) {
        assert_close(result[i / WIDTH][i % WIDTH], i % WIDTH + points[i / WIDTH][0], 1e-3);
    }
    free(values);
    free_twins(job);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_gives_the_serial_values),
        cmocka_unit_test(greens_identity_holds_and_no_rank_has_all_nodes),
        cmocka_unit_test(a_few_targets_are_summed_directly),
        cmocka_unit_test(a_steeply_refined_spot_gives_the_serial_values),
        cmocka_unit_test(bodies_of_unlike_spacings_give_the_serial_values),
        cmocka_unit_test(close_bodies_give_the_serial_values_and_sides),
        cmocka_unit_test(a_screened_field_keeps_its_digits_far_away),
        cmocka_unit_test(several_densities_estimates_and_grids_are_each_ranks_own),
        cmocka_unit_test(values_are_interpolated_at_any_ranks_points),
    };
    return RUN_ON_RANKS(tests, argc, argv);
}
