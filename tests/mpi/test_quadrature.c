/* The shares of a quadrature together are the quadrature of one rank alone, and every rank knows the same of it. */
#include "support/level_sets.h"
#include "support/ranks.h"
#include "support/refined.h"
#include "support/samples.h"

/* One quadrature, made by all ranks and by this one alone. */
typedef struct {
    byw_quadrature *share, *whole;
} twins;

static void assert_alike(double found, double exact) {
    assert_true(found == exact || fabs(found - exact) <= 1e-10 * fabs(exact) + 1e-13);
}

#define assert_same(one, other, field) assert_memory_equal(&(one)->field, &(other)->field, sizeof(one)->field)

static void compare_own_nodes(const byw_quadrature *share, const byw_quadrature *whole) {
    assert_true(!share->node_spacings == !whole->node_spacings && !share->displacements == !whole->displacements);
    assert_int_equal(share->body_starts[share->body_count], share->count);
    int64_t *places = places_in_whole(share, whole);
    for (int64_t node = 0; node < share->count; node++) {
        const int64_t place = places[node];
        const int32_t body = share->bodies[node];
        assert_int_equal(body, whole->bodies[place]);
        assert_true(share->body_starts[body] <= node && node < share->body_starts[body + 1]);
        assert_true(node == share->body_starts[body] ||
                    lattice_spacing(share, node) <= lattice_spacing(share, node - 1));
        assert_false(is_held_elsewhere(share, share->body_members[body]));
        assert_memory_equal(share->normals + 3 * node, whole->normals + 3 * place, sizeof(double[3]));
        assert_close(share->weights[node], whole->weights[place], 0);
        assert_true(share->feature_sizes[node] == whole->feature_sizes[place]);
        assert_close(node_spacing(share, node), node_spacing(whole, place), 0);
        if (share->displacements && whole->displacements) {
            assert_true(share->displacements[node] == whole->displacements[place]);
            assert_true(share->normal_errors[node] == whole->normal_errors[place]);
        }
    }
    free(places);
}

static void compare_bodies(const byw_quadrature *share, const byw_quadrature *whole) {
    assert_int_equal(share->body_count, whole->body_count);
    assert_int_equal(share->worst_body, whole->worst_body);
    for (int32_t body = 0; body < whole->body_count; body++) {
        assert_same(share, whole, body_members[body]);
        assert_same(share, whole, body_extents[body]);
        assert_same(share, whole, body_places[body].parent);
        assert_same(share, whole, body_places[body].is_cavity);
        assert_same(share, whole, body_accuracies[body].worst.point);
        assert_same(share, whole, body_accuracies[body].worst.spacing);
        assert_alike(share->body_accuracies[body].error, whole->body_accuracies[body].error);
        assert_alike(share->body_accuracies[body].sample_error, whole->body_accuracies[body].sample_error);
        assert_alike(share->body_volumes[body], whole->body_volumes[body]);
    }
}

static void compare_layouts(const byw_quadrature *share, const byw_quadrature *whole) {
    for (int64_t member = 0; member < member_count_of(whole->surface); member++) {
        const layout *own = &share->layouts[member], *exact = &whole->layouts[member];
        assert_same(own, exact, spacing);
        assert_same(own, exact, widest);
        assert_same(own, exact, accuracy);
        assert_same(own, exact, partition.width);
        assert_int_equal(over_world(MPI_SUM, (double)own->demand_count), exact->demand_count);
        assert_true(own->demand_count == 0 || !is_held_elsewhere(share, member));
    }
}

static void compare(twins made) {
    const byw_quadrature *share = made.share, *whole = made.whole;
    assert_int_equal(share->total_count, whole->count);
    compare_layouts(share, whole);
    compare_bodies(share, whole);
    compare_own_nodes(share, whole);
    assert_same(share, whole, lower);
    assert_same(share, whole, upper);
    assert_same(share, whole, resolution);
    assert_same(share, whole, lost);
    assert_same(share, whole, cut_short.point);
    assert_true(!share->cut_short.limit == !whole->cut_short.limit);
    assert_alike(bywi_quadrature_integrate(share, share->weights), bywi_quadrature_integrate(whole, whole->weights));
    static const char *const names[] = {"spacing", "finest_spacing", "levels",         "area",
                                        "volume",  "bodies",         "under_resolved", "suggested_spacing",
                                        "error",   "curvature",      "thinnest"};
    /* One rank may ask without the others. */
    for (size_t i = 0; is_last_rank() && i < sizeof names / sizeof *names; i++) {
        assert_alike(report_of(share, names[i]), report_of(whole, names[i]));
    }
}

static byw_status create(const byw_surface *surface, double spacing, double accuracy, byw_options *options,
                         byw_quadrature **out) {
    const byw_status status = accuracy > 0 ? byw_quadrature_create_adaptive(surface, accuracy, options, out)
                                           : byw_quadrature_create(surface, spacing, options, out);
    byw_options_destroy(options);
    return status;
}

/* At a spacing, or else to an accuracy. Takes over the surface, and compares the two and their warnings. */
static twins twins_of(byw_surface *surface, double spacing, double accuracy, const char *settings) {
    twins made = {0};
    char warning[4 * MESSAGE_CAPACITY];
    must(create(surface, spacing, accuracy, options_from(settings), &made.whole));
    (void)snprintf(warning, sizeof warning, "%s", byw_last_warning());
    must(create(surface, spacing, accuracy, shared_options(settings), &made.share));
    assert_string_equal(byw_last_warning(), warning);
    byw_surface_destroy(surface);
    compare(made);
    return made;
}

static void destroy(twins made) {
    byw_quadrature_destroy(made.share);
    byw_quadrature_destroy(made.whole);
}

static byw_quadrature *refined_within(const byw_quadrature *quadrature, ball region, double factor,
                                      const char *settings) {
    double *wanted = scaled_spacings(quadrature, factor);
    for (int64_t node = 0; node < quadrature->count; node++) {
        const double distance = sqrt(squared_distance3(quadrature->points + 3 * node, region.center));
        wanted[node] = distance < region.radius ? wanted[node] : INFINITY;
    }
    return refined_to(quadrature, wanted, 1e-3, settings);
}

/* Takes over the coarse ones. The options have no communicator, since the quadrature's counts. */
static twins refine(twins coarse, ball region, double factor, const char *settings) {
    const twins fine = {.share = refined_within(coarse.share, region, factor, settings),
                        .whole = refined_within(coarse.whole, region, factor, settings)};
    assert_true(fine.whole->count > coarse.whole->count);
    destroy(coarse);
    compare(fine);
    return fine;
}

static void assert_balanced(const byw_quadrature *share) {
    assert_at_most((double)share->count * world_size() / (double)share->total_count, 1.04);
}

/* Small spheres on a grid above the plane z = 1, after another member unless that is NULL. */
static byw_surface *cloud_of(int count, double radius, byw_surface *first) {
    byw_surface **members = calloc((size_t)count + 1, sizeof(byw_surface *));
    assert_non_null(members);
    members[0] = first;
    for (int i = 0; i < count; i++) {
        members[i + 1] = sphere_surface(0.31 * (i % 5), 0.32 * (i / 5 % 5), 1.2 + 0.33 * (int)(i / 25), radius);
    }
    byw_surface *cloud = first ? group_of(count + 1, members) : group_of(count, members + 1);
    free((void *)members);
    return cloud;
}

TEST(a_torus_is_shared_evenly_and_refined_twice) {
    twins made = twins_of(shape_surface(TORUS), box_spacing(64), 0, "");
    assert_balanced(made.share);
    assert_close(report_of(made.share, "area"), 4 * PI * PI * 0.7 * 0.3, 1e-3);
    assert_close(report_of(made.share, "volume"), 2 * PI * PI * 0.7 * 0.3 * 0.3, 1e-3);
    made = refine(made, (ball){.center = {1, 0, 0}, .radius = 0.1}, 0.2, "");
    made = refine(made, (ball){.center = {0, -1, 0}, .radius = 0.1}, 0.4, "");
    assert_true(made.share->levels > 2);
    assert_balanced(made.share);
    destroy(made);
}

TEST(a_needle_and_a_molecule_reach_an_accuracy) {
    twins made = twins_of(tilted_spheroid(1, 0.15), 0, 1e-3, "");
    assert_true(made.share->levels > 1);
    assert_balanced(made.share);
    destroy(made);
    destroy(twins_of(shape_surface(MOLECULE), 0, 1e-2, ""));
}

TEST(small_members_stay_whole_beside_a_large_one) {
    twins made = twins_of(cloud_of(30, 0.09, sphere_surface(0, 0, -0.5, 1.2)), 0.04, 0, "");
    assert_balanced(made.share);
    for (int member = 0; member < 31; member++) {
        assert_true(is_spread(made.share, member) == (member == 0 && world_size() > 1));
    }
    made = refine(made, (ball){.center = {0, 0, 1}, .radius = 0.35}, 0.3, "");
    made = refine(made, (ball){.center = {0.3, 0, 1.2}, .radius = 0.25}, 0.6, "");
    assert_balanced(made.share);
    destroy(made);
}

TEST(a_few_members_are_divided_only_at_the_cuts) {
    twins made = twins_of(cloud_of(6, 0.1, tilted_spheroid(0.8, 0.2)), 0, 1e-2, "");
    assert_balanced(made.share);
    /* One of them outgrows its rank. */
    made = refine(made, (ball){.center = {0, 0, 1.2}, .radius = 0.15}, 0.15, "");
    made = refine(made, (ball){.center = {0.6, 0, 1.3}, .radius = 0.3}, 0.5, "");
    assert_balanced(made.share);
    destroy(made);

    made = twins_of(cloud_of(7, 0.1, NULL), 0.01, 0, "");
    assert_balanced(made.share);
    int divided = 0;
    for (int member = 0; member < 7; member++) {
        divided += is_spread(made.share, member);
    }
    assert_int_equal(divided, world_size() - 1);
    destroy(made);
}

TEST(members_that_lie_far_apart_are_shared_evenly) {
    const twins made = twins_of(pair_of(sphere_surface(0, 0, 0, 1), sphere_surface(5e6, 0, 0, 0.8)), 0.1, 0, "");
    assert_balanced(made.share);
    destroy(made);
}

static double messages_for(int members) {
    byw_options *options = shared_options("");
    byw_surface *cloud = cloud_of(members, 0.1, NULL);
    byw_quadrature *quadrature = NULL;
    must(byw_quadrature_create_adaptive(cloud, 0.1, options, &quadrature));
    const double messages = bywi_traffic(quadrature->ranks).messages;
    byw_quadrature_destroy(quadrature);
    byw_surface_destroy(cloud);
    byw_options_destroy(options);
    return over_world(MPI_MAX, messages);
}

TEST(small_members_take_no_steps_of_their_own) {
    assert_at_most(messages_for(200), messages_for(20) + 20 * world_size());
}

TEST(nested_cavities_find_their_parents) {
    const ball balls[] = {{.center = {0, 0, 0}, .radius = 1},
                          {.center = {0.02, 0, 0}, .radius = 0.85},
                          {.center = {0.24, 0, 0}, .radius = 0.6},
                          {.center = {0.2, 0, 0}, .radius = 0.4}};
    const ball_set set = {.way = PRODUCT, .count = 4, .balls = balls};
    twins made = twins_of(pair_of(ball_set_surface(&set, true), sphere_surface(0.2, 0, 0, 0.2)), 0.07, 0, "");
    made = refine(made, (ball){.center = {0.85, 0, 0}, .radius = 0.1}, 0.4, "");
    assert_int_equal(made.share->body_count, 5);
    int depths = 0;
    for (int32_t body = 0; body < 5; body++) {
        int depth = 0;
        for (int32_t around = body; (around = made.share->body_places[around].parent) != NO_BODY;) {
            depth++;
        }
        assert_int_equal(made.share->body_places[body].is_cavity, depth % 2);
        depths |= 1 << depth;
    }
    assert_int_equal(depths, 31);
    destroy(made);
}

TEST(noisy_samples_have_the_same_errors) {
    sample_set samples = shape_samples(ELLIPSOID, 32);
    uint64_t seed = 5;
    for (int64_t i = 0; i < samples.count; i++) {
        samples.values[i] += 0.05 * random_uniform(&seed);
    }
    byw_surface *surface = NULL;
    must(create_sampled(&samples, "", &surface));
    free(samples.values);
    const twins made = twins_of(pair_of(surface, sphere_surface(2, 0, 0, 0.3)), 0.05, 0, "warn_above=1e-4");
    assert_warned("noisy");
    assert_non_null(made.share->displacements);
    destroy(made);
}

TEST(warnings_name_the_same_places) {
    destroy(twins_of(tilted_spheroid(1, 0.03), 0.05, 0, ""));
    assert_warned("does not resolve");
    destroy(twins_of(cloud_of(600, 0.1, NULL), 0.08, 0, "warn_above=1e-4"));
    assert_warned("the worst of 600");
    const ball balls[] = {{.center = {0, 0, 0}, .radius = 1}, {.center = {0.85, 0.85, 0.85}, .radius = 0.03}};
    const ball_set set = {.way = PRODUCT, .count = 2, .balls = balls};
    destroy(twins_of(pair_of(sphere_surface(-3, 0, 0, 1), ball_set_surface(&set, true)), 0.1, 0, ""));
    assert_warned("has lost");
    destroy(
        twins_of(pair_of(sphere_surface(-3, 0, 0, 1), ball_set_surface(&set, true)), 0, 0.1, "smallest_feature=0.1"));
}

TEST(limits_count_the_nodes_of_all_ranks) {
    twins made = twins_of(tilted_spheroid(1, 0.1), 0, 1e-6, "max_nodes=5000");
    assert_warned("max_nodes");
    assert_at_most((double)made.share->total_count, 5000);
    made = refine(made, (ball){.radius = 0.5}, 0.1, "max_nodes=9000");
    assert_string_equal(made.share->cut_short.limit, "max_nodes");
    destroy(made);
    destroy(twins_of(tilted_spheroid(1, 0.1), 0, 1e-3, "max_levels=1"));
    assert_warned("max_levels");
}

static partition steep_lines_only(const byw_options *options, double resolution) {
    partition chosen = bywi_gaussian_partition(options, resolution);
    chosen.least_slope = 0.6;
    return chosen;
}

/* Only one line of the lattice crosses this disc steeply enough. Takes over the options. */
static byw_quadrature *disc_of_two_nodes(byw_options *options) {
    byw_surface *disc = tilted_spheroid(0.1, 0.6);
    const byw_options resolved = bywi_options_resolve(options);
    byw_quadrature *quadrature = NULL;
    must(bywi_quadrature_create(disc, 1, steep_lines_only, &resolved, &quadrature));
    assert_int_equal(quadrature->total_count, 2);
    byw_surface_destroy(disc);
    byw_options_destroy(options);
    return quadrature;
}

TEST(ranks_may_be_left_without_nodes) {
    twins made = {.share = disc_of_two_nodes(shared_options("")), .whole = disc_of_two_nodes(options_from(""))};
    compare(made);
    destroy(refine(made, (ball){.radius = 1}, 0.1, ""));
    made = twins_of(pair_of(sphere_surface(0, 0, 0, 0.6), sphere_surface(2, 0, 0, 0.6)), 1, 0, "");
    destroy(refine(made, (ball){.radius = 1}, 0.1, ""));
}

static void assert_refused_by_all(byw_surface *surface, const char *settings, byw_status status, const char *words) {
    byw_quadrature *quadrature = NULL;
    assert_refused(create(surface, 0.04, 0, shared_options(settings), &quadrature), status, words);
    assert_null(quadrature);
    byw_surface_destroy(surface);
}

TEST(a_fault_that_one_rank_sees_is_refused_by_all) {
    assert_refused_by_all(cloud_of(20, 0.1, sphere_surface(0, 0, 1.39, 0.1)), "", BYW_ERROR_SURFACE,
                          "surfaces 0 and 1 of the group");
    assert_refused_by_all(cloud_of(20, 0.1, sphere_surface(0.02, 0.02, 0.02, 1e-3)), "", BYW_ERROR_SURFACE,
                          "surface 0 of the group");
    assert_refused_by_all(shape_surface(TORUS), is_last_rank() ? "memory_limit=1e4" : "", BYW_ERROR_LIMIT,
                          "memory_limit");
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_torus_is_shared_evenly_and_refined_twice),
        cmocka_unit_test(a_needle_and_a_molecule_reach_an_accuracy),
        cmocka_unit_test(small_members_stay_whole_beside_a_large_one),
        cmocka_unit_test(a_few_members_are_divided_only_at_the_cuts),
        cmocka_unit_test(members_that_lie_far_apart_are_shared_evenly),
        cmocka_unit_test(small_members_take_no_steps_of_their_own),
        cmocka_unit_test(nested_cavities_find_their_parents),
        cmocka_unit_test(noisy_samples_have_the_same_errors),
        cmocka_unit_test(warnings_name_the_same_places),
        cmocka_unit_test(limits_count_the_nodes_of_all_ranks),
        cmocka_unit_test(ranks_may_be_left_without_nodes),
        cmocka_unit_test(a_fault_that_one_rank_sees_is_refused_by_all),
    };
    return RUN_ON_RANKS(tests, argc, argv);
}
