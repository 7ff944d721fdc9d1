/* Connected sheets: close, nested, small and many, in one level set and in groups. */
#include "quadrature/quadrature.h"
#include "support/level_sets.h"

/* Each body is one of the balls, whole, with areas to the relative `bound`. With in_order, body i is ball i. */
static void assert_bodies_are(byw_quadrature *quadrature, int count, const ball *balls, double bound, bool in_order) {
    assert_int_equal(byw_quadrature_body_count(quadrature), count);
    int64_t *bodies = (int64_t *)new_doubles(quadrature->count);
    must(byw_quadrature_get_bodies(quadrature, quadrature->count, bodies));
    const double rounding = 1e-8 * quadrature->spacing;
    double total = 0;
    for (int64_t body = 0, i = 0; body < count; body++) {
        const ball *own = balls + (in_order ? body : 0);
        while (fabs(sqrt(squared_distance3(quadrature->points + 3 * i, own->center)) - own->radius) > rounding) {
            assert_true(!in_order && ++own < balls + count);
        }
        double area = 0;
        for (; i < quadrature->count && bodies[i] == body; i++) {
            assert_close(sqrt(squared_distance3(quadrature->points + 3 * i, own->center)), own->radius, rounding);
            area += quadrature->weights[i];
        }
        assert_int_equal(i, quadrature->body_starts[body + 1]);
        assert_close(area / (4 * PI * own->radius * own->radius), 1, bound);
        total += area;
    }
    assert_close(total / report_of(quadrature, "area"), 1, 1e-12);
    free(bodies);
    byw_quadrature_destroy(quadrature);
}

/* The level set must give the weights that each ball gives alone. */
static void assert_pair_is_whole(const ball_set *set, bool with_gradient, const char *settings) {
    byw_quadrature *together = quadrature_of(ball_set_surface(set, with_gradient), 1. / 16, settings);
    byw_surface *members[2] = {ball_surface(set->balls[0]), ball_surface(set->balls[1])};
    byw_quadrature *apart = quadrature_of(group_of(2, members), 1. / 16, settings);
    assert_close(report_of(together, "area"), report_of(apart, "area"), 1e-8);
    assert_close(report_of(together, "suggested_spacing"), report_of(apart, "suggested_spacing"), 1e-3);
    byw_quadrature_destroy(apart);
    assert_bodies_are(together, 2, set->balls, 2e-5, false);
}

TEST(each_body_has_its_own_integrals) {
    const ball balls[2] = {{.center = {-2, 1, 0.5}, .radius = 1}, {.center = {1, -3, 2}, .radius = 1.5}};
    byw_surface *members[2] = {ball_surface(balls[0]), ball_surface(balls[1])};
    byw_quadrature *quadrature = quadrature_of(group_of(2, members), 1. / 16, "");
    const int64_t length = 3 * quadrature->count;
    double moments[6];
    must(byw_quadrature_integrate_bodies(quadrature, length, quadrature->points, 6, moments));
    for (int i = 0; i < 6; i++) {
        const ball *own = &balls[i / 3];
        assert_close(moments[i] / (4 * PI * own->radius * own->radius), own->center[i % 3], 1e-6);
    }
    double *values = new_doubles(length);
    assert_refused(byw_quadrature_integrate_bodies(quadrature, length - 1, values, 6, moments), BYW_ERROR_ARGUMENT,
                   "no multiple");
    assert_refused(byw_quadrature_integrate_bodies(quadrature, length, values, 3, moments), BYW_ERROR_ARGUMENT,
                   "3 for each of 2 bodies");
    assert_refused(byw_quadrature_integrate_bodies(quadrature, length, values, 6, NULL), BYW_ERROR_ARGUMENT, "NULL");
    for (int64_t i = 0; i < length; i++) {
        values[i] = 1e308;
    }
    assert_refused(byw_quadrature_integrate_bodies(quadrature, length, values, 6, moments), BYW_ERROR_NOT_FINITE,
                   "overflows");
    values[7] = NAN;
    assert_refused(byw_quadrature_integrate_bodies(quadrature, length, values, 6, moments), BYW_ERROR_NOT_FINITE,
                   "index 7");
    free(values);
    byw_quadrature_destroy(quadrature);
}

TEST(one_level_set_may_have_bodies_that_nearly_touch) {
    const double gaps[] = {1e-6, 1e-6, 1e-6, 1e-4, 1e-2, 0.1};
    uint64_t seed = 1;
    for (int trial = 0; trial < 24; trial++) {
        const double gap = gaps[trial / 4];
        ball pair[2] = {{.center = {-1 - gap / 2, 0, 0}, .radius = 1}, {.center = {1 + gap / 2, 0, 0}, .radius = 1}};
        const ball_set set = {.way = trial % 2 ? MINIMUM : PRODUCT, .count = 2, .balls = pair};
        assert_pair_is_whole(&set, trial / 2 % 2, trial / 4 % 2 ? "shift_x=0.02" : "");
        random_pair(&seed, 1, 0.8, gap, pair);
        assert_pair_is_whole(&set, trial / 2 % 2, "");
    }
}

TEST(a_gap_of_a_hundred_millionth_of_a_spacing_is_found) {
    const double gap = 1e-8 / 16;
    const ball pair[2] = {{.center = {-1 - gap / 2, 0, 0}, .radius = 1}, {.center = {1 + gap / 2, 0, 0}, .radius = 1}};
    for (joining way = PRODUCT; way <= MINIMUM; way++) {
        assert_pair_is_whole(&(ball_set){.way = way, .count = 2, .balls = pair}, true, "shift_x=0.02");
    }
}

TEST(small_bodies_that_nearly_touch_stay_apart) {
    uint64_t seed = 2;
    for (int trial = 0; trial < 400; trial++) {
        ball pair[2];
        random_pair(&seed, 2 + 2 * random_uniform(&seed), 2 + 4 * random_uniform(&seed), trial % 4 < 2 ? 1e-6 : 0.3,
                    pair);
        const ball_set set = {.way = trial % 2 ? MINIMUM : PRODUCT, .count = 2, .balls = pair};
        assert_bodies_are(quadrature_of(ball_set_surface(&set, true), 1, ""), 2, pair, 0.25, false);
    }
}

TEST(nested_shells_are_bodies_of_their_own) {
    const ball nest[3] = {{.center = {0, 0, 0}, .radius = 1},
                          {.center = {0.1, 0, 0}, .radius = 0.7},
                          {.center = {0.1, 0.1, 0}, .radius = 0.5}};
    const ball_set set = {.way = PRODUCT, .count = 3, .balls = nest};
    byw_quadrature *quadrature = quadrature_of(ball_set_surface(&set, false), 0.04, "");
    assert_close(report_of(quadrature, "volume"), 4 * PI / 3 * (1 - 0.343 + 0.125), 1e-5);
    assert_bodies_are(quadrature, 3, nest, 2e-5, false);

    /* No node of the lattice lies within this shell. */
    const ball film[2] = {{.center = {0.01, 0.02, 0.03}, .radius = 1},
                          {.center = {0.01, 0.02, 0.03}, .radius = 1 - 1e-6}};
    const ball_set thin = {.way = PRODUCT, .count = 2, .balls = film};
    assert_bodies_are(quadrature_of(ball_set_surface(&thin, true), 1. / 16, ""), 2, film, 2e-5, false);
}

/* Nothing but the sign gives these balls away: beyond a thin layer the level set is flat. */
static int32_t flat_outside(void *context, int64_t count, const double *points, double *result) {
    (void)ball_set_values(context, count, points, result);
    for (int64_t i = 0; i < count; i++) {
        result[i] = smaller(result[i], 0.1);
    }
    return 0;
}

TEST(no_ball_of_two_spacings_is_missed) {
    enum { SIDE = 4, COUNT = SIDE * SIDE * SIDE };
    ball balls[COUNT];
    uint64_t seed = 3;
    for (int i = 0; i < COUNT; i++) {
        const int place[3] = {i % SIDE, i / SIDE % SIDE, i / (SIDE * SIDE)};
        for (int k = 0; k < 3; k++) {
            /* Every other ball is as far from the scanned nodes as can be. */
            balls[i].center[k] = 12 * place[k] + (i % 2 ? 2 * random_uniform(&seed) : i / 2 % 2);
        }
        balls[i].radius = 2;
    }
    ball_set set = {.way = MINIMUM, .count = COUNT, .balls = balls};
    byw_surface *surface = NULL;
    must(byw_surface_create_function(flat_outside, NULL, &set, (double[]){-4, -4, -4}, (double[]){42, 42, 42},
                                     &surface));
    assert_bodies_are(quadrature_of(surface, 1, "method=corrected"), COUNT, balls, 0.25, false);
}

TEST(a_thin_part_is_followed_from_a_thick_one) {
    /* A ball with a string of beads that passes between the scanned nodes. They overlap, so they are one body. */
    ball beads[13] = {{.center = {0, 0, 0}, .radius = 4}};
    for (int i = 1; i < 13; i++) {
        beads[i] = (ball){.center = {2.5 + 1.3 * i, 1, 1}, .radius = 1.2};
    }
    ball_set set = {.way = MINIMUM, .count = 13, .balls = beads};
    byw_surface *surface = NULL;
    must(byw_surface_create_function(flat_outside, NULL, &set, (double[]){-5, -5, -5}, (double[]){25, 5, 5}, &surface));
    byw_quadrature *quadrature = quadrature_of(surface, 1, "");
    assert_int_equal(byw_quadrature_body_count(quadrature), 1);
    assert_close(quadrature->upper[0], 2.5 + 1.3 * 12 + 1.2, 1e-9);
    byw_quadrature_destroy(quadrature);
}

TEST(groups_number_their_bodies_in_order) {
    const ball balls[5] = {{.center = {9, 0, 0}, .radius = 1},
                           {.center = {0, 0, 0}, .radius = 0.8},
                           {.center = {0, -2.1, 0}, .radius = 1.2},
                           {.center = {1e5, 0, 0}, .radius = 0.9},
                           {.center = {2, 2, 2}, .radius = 1}};
    const ball_set called = {.way = PRODUCT, .count = 1, .balls = balls + 2};
    byw_surface *inner = pair_of(ball_surface(balls[1]), ball_set_surface(&called, false));
    inner = pair_of(group_of(1, &inner), ball_surface(balls[3]));
    byw_surface *group = group_of(3, (byw_surface *[]){ball_surface(balls[0]), inner, ball_surface(balls[4])});
    assert_bodies_are(quadrature_of(group, 0.07, ""), 5, balls, 1e-4, true);
}

TEST(a_group_may_hold_a_thousand_bodies) {
    enum { COUNT = 1000 };
    static ball balls[COUNT];
    static byw_surface *members[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const int place[3] = {i % 10, i / 10 % 10, i / 100};
        balls[i] = (ball){.center = {2.000001 * place[0], 2.000001 * place[1], 2.000001 * place[2]}, .radius = 1};
        members[i] = ball_surface(balls[i]);
    }
    assert_bodies_are(quadrature_of(group_of(COUNT, members), 0.31, ""), COUNT, balls, 0.1, true);
}

static byw_status try_pair(const ball pair[2], bool called) {
    const ball_set set = {.way = PRODUCT, .count = 1, .balls = pair};
    byw_surface *members[2] = {called ? ball_set_surface(&set, false) : ball_surface(pair[0]), ball_surface(pair[1])};
    byw_quadrature *quadrature = NULL;
    const byw_status status = try_quadrature(group_of(2, members), 0.15, "", &quadrature);
    byw_quadrature_destroy(quadrature);
    return status;
}

TEST(a_group_takes_any_gap_and_no_overlap) {
    uint64_t seed = 4;
    for (int trial = 0; trial < 40; trial++) {
        const double gap = trial < 30 ? 1e-6 : 0.1;
        ball pair[2];
        random_pair(&seed, 1, 0.6, gap, pair);
        assert_int_equal(try_pair(pair, trial % 2), BYW_OK);
        random_pair(&seed, 1, 0.6, -gap, pair);
        assert_refused(try_pair(pair, trial % 2), BYW_ERROR_SURFACE, "surfaces 0 and 1 of the group");
    }
    assert_refused(try_pair((ball[]){{.radius = 1}, {.radius = 1}}, false), BYW_ERROR_SURFACE, "move them apart");
    assert_refused(try_pair((ball[]){{.radius = 1}, {.center = {0.1}, .radius = 0.5}}, false), BYW_ERROR_SURFACE,
                   "overlap");
}

TEST(a_group_may_put_a_body_in_a_cavity) {
    const ball nest[3] = {{.center = {0, 0, 0}, .radius = 1},
                          {.center = {0, 0, 0}, .radius = 0.8},
                          {.center = {0.2 - 1e-6, 0, 0}, .radius = 0.6}};
    const ball_set shell = {.way = PRODUCT, .count = 2, .balls = nest};
    byw_surface *group = pair_of(ball_set_surface(&shell, true), ball_surface(nest[2]));
    assert_bodies_are(quadrature_of(group, 0.05, ""), 3, nest, 2e-5, false);
}

TEST(a_body_too_small_for_nodes_is_named) {
    byw_quadrature *quadrature = NULL;
    const ball speck = {.center = {3.05, 0.05, 0.05}, .radius = 0.01};
    byw_surface *group = pair_of(ball_surface((ball){.center = {0}, .radius = 1}), ball_surface(speck));
    assert_refused(try_quadrature(group, 0.1, "", &quadrature), BYW_ERROR_SURFACE, "surface 1 of the group");
    assert_refused(try_quadrature(ball_surface(speck), 0.1, "", &quadrature), BYW_ERROR_SURFACE, "too small");
    byw_surface *molecule = NULL;
    must(byw_surface_create_molecule(2, (double[]){0, 0, 0, 3.05, 0.05, 0.05}, (double[]){1, 0.01}, 8, &molecule));
    assert_refused(try_quadrature(molecule, 0.1, "", &quadrature), BYW_ERROR_SURFACE, "around (3.05, 0.05, 0.05)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_body_has_its_own_integrals),
        cmocka_unit_test(one_level_set_may_have_bodies_that_nearly_touch),
        cmocka_unit_test(a_gap_of_a_hundred_millionth_of_a_spacing_is_found),
        cmocka_unit_test(small_bodies_that_nearly_touch_stay_apart),
        cmocka_unit_test(nested_shells_are_bodies_of_their_own),
        cmocka_unit_test(no_ball_of_two_spacings_is_missed),
        cmocka_unit_test(a_thin_part_is_followed_from_a_thick_one),
        cmocka_unit_test(groups_number_their_bodies_in_order),
        cmocka_unit_test(a_group_may_hold_a_thousand_bodies),
        cmocka_unit_test(a_group_takes_any_gap_and_no_overlap),
        cmocka_unit_test(a_group_may_put_a_body_in_a_cavity),
        cmocka_unit_test(a_body_too_small_for_nodes_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
