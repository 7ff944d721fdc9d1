/* The search for one level set's roots, shared among ranks, gives exactly what one rank alone finds. A rank gets whole
 * plots of 64 spacings a side, so the shapes here lie across the corner of several. */
#include "quadrature/stages.h"
#include "support/level_sets.h"
#include "support/ranks.h"

typedef struct {
    byw_surface *surface; /* which is used up */
    double spacing, accuracy;
    int64_t demand_count;
    demand *demands;
    const byw_quadrature *earlier; /* of one rank alone */
} search_case;

typedef struct {
    int64_t count, lost_count, edge_count, holding_ranks;
    int32_t body_count;
    int level_count;
    double thinnest;     /* as a length */
    double largest_part; /* the most places on a rank, with its halo, over those of one rank alone */
} search_result;

/* The earlier nodes go to the ranks in reverse, and the demands to all but the first. */
static byw_status search_part(const search_case *asked, const byw_options *options, sheets *found) {
    const int64_t rank = bywi_rank(options->ranks), size = bywi_rank_count(options->ranks);
    demand own[16];
    layout plan = {
        .spacing = asked->spacing, .shift = {0.013, 0.027, 0.041}, .accuracy = asked->accuracy, .demands = own};
    for (int64_t i = 0; i < asked->demand_count; i++) {
        if (size == 1 || 1 + i % (size - 1) == rank) {
            own[plan.demand_count++] = asked->demands[i];
        }
    }
    sheet_search search = {.surface = asked->surface,
                           .plan = &plan,
                           .finds_needs = asked->accuracy > 0,
                           .numbers_by_place = !asked->earlier,
                           .options = options};
    if (asked->earlier) {
        const int64_t count = asked->earlier->count, holders = size > 2 ? size - 1 : size;
        search.earlier = (node_range){.quadrature = asked->earlier,
                                      .first = count * max_int64(holders - 1 - rank, 0) / holders,
                                      .end = count * (holders - rank) / holders};
    }
    *found = (sheets){0};
    return bywi_conclude(options->ranks, bywi_sheets_find(&search, found));
}

static bool is_same_root(const root *one, const root *other) {
    return squared_distance3(one->point, other->point) == 0 && one->axis == other->axis && one->level == other->level &&
           one->rising == other->rising;
}

/* Each rank's roots must come in the order of the whole's, and each of those must be on one rank. */
static void compare_roots(const sheets *share, const sheets *whole) {
    double *holders = new_doubles(whole->count + 1);
    for (int64_t i = 0, j = 0; i < share->count; i++, j++) {
        const int32_t place = share->order[i];
        const root *own = &share->roots[place];
        while (j < whole->count && !is_same_root(own, &whole->roots[whole->order[j]])) {
            j++;
        }
        assert_true(j < whole->count);
        const int32_t exact_place = whole->order[j];
        const root *exact = &whole->roots[exact_place];
        assert_int_equal(own->body, exact->body);
        assert_int_equal(own->on_edge, exact->on_edge);
        assert_true(own->sharpness == exact->sharpness);
        assert_true(squared_distance3(own->normal, exact->normal) == 0);
        assert_true(root_share(share, place) == root_share(whole, exact_place));
        assert_true(!whole->needs || share->needs[place] == whole->needs[exact_place]);
        holders[j]++;
    }
    MPI_Allreduce(MPI_IN_PLACE, holders, (int)whole->count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    for (int64_t j = 0; j < whole->count; j++) {
        assert_int_equal(holders[j], 1);
    }
    free(holders);
}

static search_result compare_with_one_rank(search_case asked) {
    byw_options *alone = options_from("threads=1"), *shared = shared_options("threads=2");
    sheets whole, share;
    must(search_part(&asked, alone, &whole));
    must(search_part(&asked, shared, &share));
    assert_int_equal(share.body_count, whole.body_count);
    assert_int_equal(share.level_count, whole.level_count);
    assert_true(share.curvature == whole.curvature);
    assert_true(share.thinnest == whole.thinnest);
    assert_int_equal(share.lost_count, whole.lost_count);
    for (int64_t i = 0; i < whole.lost_count; i++) {
        assert_memory_equal(&share.lost[i], &whole.lost[i], sizeof *whole.lost);
    }
    compare_roots(&share, &whole);
    search_result result = {.count = whole.count,
                            .lost_count = share.lost_count,
                            .holding_ranks = (int64_t)over_world(MPI_SUM, share.count > 0),
                            .body_count = share.body_count,
                            .level_count = share.level_count,
                            .thinnest = share.thinnest * asked.spacing,
                            .largest_part = over_world(MPI_MAX, (double)share.place_count) / (double)whole.place_count};
    for (int64_t i = 0; i < whole.count; i++) {
        result.edge_count += whole.roots[whole.order[i]].on_edge;
    }
    bywi_sheets_clear(&whole);
    bywi_sheets_clear(&share);
    byw_options_destroy(alone);
    byw_options_destroy(shared);
    byw_surface_destroy(asked.surface);
    return result;
}

/* Also checks that the case puts the borders between ranks to the test. */
static search_result compare_across_borders(search_case asked) {
    const search_result result = compare_with_one_rank(asked);
    assert_true(result.holding_ranks >= min_int64(world_size(), 2));
    return result;
}

static void assert_refused_alike(search_case asked, byw_status status, const char *words) {
    byw_options *options[2] = {options_from("threads=1"), shared_options("threads=1")};
    for (int i = 0; i < 2; i++) {
        sheets found;
        assert_refused(search_part(&asked, options[i], &found), status, words);
        bywi_sheets_clear(&found);
        byw_options_destroy(options[i]);
    }
    byw_surface_destroy(asked.surface);
}

static const double origin[3] = {0, 0, 0};
static const double tilt[9] = {0.36, 0.48, -0.8, -0.8, 0.6, 0, 0.48, 0.64, 0.6};

static byw_surface *function_in_cube(byw_field value, void *context, double half_side) {
    byw_surface *surface = NULL;
    must(byw_surface_create_function(value, NULL, context, (const double[]){-half_side, -half_side, -half_side},
                                     (const double[]){half_side, half_side, half_side}, &surface));
    return surface;
}

static byw_surface *tilted_torus(double minor_radius) {
    byw_surface *surface = NULL;
    must(byw_surface_create_torus(origin, 1, minor_radius, tilt, &surface));
    return surface;
}

TEST(each_rank_holds_about_its_share_of_a_torus) {
    const search_result found = compare_across_borders((search_case){.surface = tilted_torus(0.2), .spacing = 0.01});
    assert_int_equal(found.body_count, 1);
    assert_close(found.thinnest, 0.4, 0.1);
    assert_close((double)found.count, 1.5 * 4 * PI * PI * 0.2 / 1e-4, 6000);
    assert_at_most(found.largest_part, 1.5 / world_size());
}

TEST(a_small_body_may_leave_ranks_without_roots) {
    const search_result found =
        compare_with_one_rank((search_case){.surface = sphere_surface(0, 0, 0, 1), .spacing = 0.2});
    assert_int_equal(found.body_count, 1);
    assert_int_equal(found.holding_ranks, 1);
}

/* With sharp edges. The context has its half sides. */
static int32_t tilted_box_values(void *context, int64_t count, const double *points, double *result) {
    const double *half_sides = context;
    for (int64_t i = 0; i < count; i++) {
        result[i] = -INFINITY;
        for (int64_t k = 0; k < 3; k++) {
            result[i] = larger(result[i], fabs(dot3(tilt + 3 * k, points + 3 * i)) - half_sides[k]);
        }
    }
    return 0;
}

TEST(the_faces_of_a_box_and_of_a_thin_plate_make_one_body) {
    double half_sides[2][3] = {{0.5, 0.4, 0.3}, {0.6, 0.5, 0.006}};
    for (int i = 0; i < 4; i++) {
        const search_result found =
            compare_across_borders((search_case){.surface = function_in_cube(tilted_box_values, half_sides[i / 2], 1),
                                                 .spacing = 1.0 / 55,
                                                 .accuracy = i % 2 ? 1e-3 : 0});
        assert_int_equal(found.body_count, 1);
        assert_true(found.edge_count > 100);
    }
}

/* With gaps of a fifth of a spacing, and a cavity. */
static const ball close_balls[] = {{.center = {0.5, 0, 0}, .radius = 0.498},
                                   {.center = {-0.5, 0, 0}, .radius = 0.498},
                                   {.center = {0.5, 0.05, 0}, .radius = 0.4},
                                   {.center = {-0.5, 0.8, 0}, .radius = 0.298},
                                   {.center = {0.8, 0.9, 0.2}, .radius = 0.1}};
static const ball_set close_set = {.way = PRODUCT, .count = 5, .balls = close_balls};

TEST(close_bodies_stay_apart) {
    const search_case asked = {.surface = ball_set_surface(&close_set, true), .spacing = 0.02};
    assert_int_equal(compare_across_borders(asked).body_count, 5);
}

TEST(bodies_are_followed_from_earlier_nodes_and_keep_their_numbers) {
    byw_quadrature *earlier = quadrature_of(ball_set_surface(&close_set, true), 0.05, "");
    demand demands[] = {{.center = {0, 0, 0}, .half_side = 0.02, .spacing = 0.006},
                        {.center = {-0.5, 0.5, 0}, .half_side = 0.02, .spacing = 0.012}};
    const search_result found = compare_across_borders((search_case){.surface = ball_set_surface(&close_set, true),
                                                                     .spacing = 0.02,
                                                                     .accuracy = 1e-3,
                                                                     .demand_count = 2,
                                                                     .demands = demands,
                                                                     .earlier = earlier});
    assert_int_equal(found.body_count, 5);
    assert_int_equal(found.level_count, 3);
    byw_quadrature_destroy(earlier);
}

TEST(a_surface_is_followed_across_ranks_from_a_few_seeds) {
    const ball_set set = {.count = 1, .balls = close_balls};
    byw_quadrature *earlier = quadrature_of(ball_set_surface(&set, true), 0.3, "");
    const search_case asked = {.surface = ball_set_surface(&set, true), .spacing = 0.008, .earlier = earlier};
    const search_result found = compare_across_borders(asked);
    assert_int_equal(found.body_count, 1);
    assert_close((double)found.count, 6 * PI * pow(0.498 / 0.008, 2), 200);
    byw_quadrature_destroy(earlier);
}

TEST(levels_on_different_ranks_join_into_one_body) {
    demand demands[5];
    for (int i = 0; i < 5; i++) {
        const double around[3] = {1.1 * cos(1.3 * i), 1.1 * sin(1.3 * i), 0};
        demands[i] = (demand){.half_side = 0.01, .spacing = 0.015 / (1 + i)};
        for (int k = 0; k < 3; k++) {
            demands[i].center[k] = tilt[k] * around[0] + tilt[3 + k] * around[1];
        }
    }
    const search_result found = compare_across_borders((search_case){
        .surface = tilted_torus(0.1), .spacing = 0.025, .accuracy = 1e-4, .demand_count = 5, .demands = demands});
    assert_int_equal(found.body_count, 1);
    assert_int_equal(found.level_count, 5);
}

/* Three hollow cages of atoms, and two specks far from them that come in the opposite order along the curve. */
static byw_surface *caged_molecule(void) {
    enum { CAGE = 60, ATOMS = 3 * CAGE + 2 };
    double centers[ATOMS][3] = {[ATOMS - 2] = {24.1, 9.1, 9.1}, [ATOMS - 1] = {-5.1, -9.1, -9.1}}, radii[ATOMS];
    for (int atom = 0; atom < ATOMS; atom++) {
        const int cage = atom / CAGE;
        radii[atom] = cage < 3 ? 1.5 : 0.02;
        if (cage < 3) {
            const double height = 1 - (2 * (atom % CAGE) + 1.0) / CAGE, across = 4 * sqrt(1 - height * height);
            centers[atom][0] = 9.0 * cage + across * cos(2.4 * atom);
            centers[atom][1] = across * sin(2.4 * atom);
            centers[atom][2] = 4 * height;
        }
    }
    byw_surface *surface = NULL;
    must(byw_surface_create_molecule(ATOMS, centers[0], radii, 1, &surface));
    return surface;
}

TEST(a_molecule_has_its_cavities_and_its_lost_atoms) {
    const search_result found =
        compare_across_borders((search_case){.surface = caged_molecule(), .spacing = 0.3, .accuracy = 1e-3});
    assert_int_equal(found.body_count, 4);
    assert_int_equal(found.lost_count, 2);
    assert_refused_alike((search_case){.surface = caged_molecule(), .spacing = 0.3}, BYW_ERROR_SURFACE,
                         "too small to get nodes");
}

TEST(bodies_between_the_lines_of_the_lattice_are_lost_on_all_ranks) {
    const ball balls[] = {{.center = {0, 0, 0}, .radius = 0.7},
                          {.center = {0.843, 0.857, 0.871}, .radius = 0.004},
                          {.center = {-0.837, -0.823, -0.809}, .radius = 0.004}};
    const ball_set set = {.way = PRODUCT, .count = 3, .balls = balls};
    for (int is_adaptive = 0; is_adaptive < 2; is_adaptive++) {
        const search_case asked = {.surface = function_in_cube(ball_set_values, (void *)&set, 1),
                                   .spacing = 0.02,
                                   .accuracy = is_adaptive ? 1e-3 : 0};
        assert_int_equal(compare_across_borders(asked).lost_count, 1 + is_adaptive);
    }
}

typedef enum { INSIDE_OUT, NEGATIVE, CUT_AT_TOP, JUMPING, JUMPING_AT_TOP } flaw;

static int32_t flawed_values(void *context, int64_t count, const double *points, double *result) {
    const flaw kind = *(const flaw *)context;
    for (int64_t i = 0; i < count; i++) {
        const double *point = points + 3 * i, level = norm3(point) - 0.15;
        const bool jumps = kind == JUMPING || (kind == JUMPING_AT_TOP && point[2] > 0.06);
        result[i] = jumps                ? copysign(1, level)
                    : kind == INSIDE_OUT ? -level
                    : kind == NEGATIVE   ? -1
                    : kind == CUT_AT_TOP ? smaller(level, 0.9 - point[2])
                                         : level;
    }
    return 0;
}

TEST(flaws_are_judged_over_all_ranks) {
    static const char *const words[] = {[INSIDE_OUT] = "change its sign",
                                        [NEGATIVE] = "nowhere positive",
                                        [CUT_AT_TOP] = "reaches the faces",
                                        [JUMPING] = "jumps or has no gradient at 100%"};
    flaw kind = INSIDE_OUT;
    for (; kind < JUMPING_AT_TOP; kind++) {
        assert_refused_alike((search_case){.surface = function_in_cube(flawed_values, &kind, 1), .spacing = 1.0 / 60},
                             BYW_ERROR_SURFACE, words[kind]);
    }
    /* Few of all roots jump, though many of the upper ranks' do. */
    (void)compare_across_borders(
        (search_case){.surface = function_in_cube(flawed_values, &kind, 1), .spacing = 1.0 / 60});
}

/* The context counts down the calls, and the one that reaches 0 fails. */
static int32_t failing_values(void *context, int64_t count, const double *points, double *result) {
    for (int64_t i = 0; i < count; i++) {
        result[i] = norm3(points + 3 * i) - 0.4;
    }
    return --*(int *)context == 0;
}

TEST(a_callback_that_fails_on_one_rank_stops_all) {
    int calls_left = 0;
    const search_case asked = {.surface = function_in_cube(failing_values, &calls_left, 1), .spacing = 1.0 / 60};
    byw_options *options = shared_options("threads=1");
    sheets found;
    must(search_part(&asked, options, &found));
    bywi_sheets_clear(&found);
    const int calls = -calls_left;
    for (int part = 0; part <= 8; part++) {
        calls_left = is_last_rank() ? 1 + (calls - 1) * part / 8 : 0;
        assert_refused(search_part(&asked, options, &found), BYW_ERROR_CALLBACK, "");
        bywi_sheets_clear(&found);
    }
    byw_options_destroy(options);
    byw_surface_destroy(asked.surface);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_rank_holds_about_its_share_of_a_torus),
        cmocka_unit_test(a_small_body_may_leave_ranks_without_roots),
        cmocka_unit_test(the_faces_of_a_box_and_of_a_thin_plate_make_one_body),
        cmocka_unit_test(close_bodies_stay_apart),
        cmocka_unit_test(bodies_are_followed_from_earlier_nodes_and_keep_their_numbers),
        cmocka_unit_test(a_surface_is_followed_across_ranks_from_a_few_seeds),
        cmocka_unit_test(levels_on_different_ranks_join_into_one_body),
        cmocka_unit_test(a_molecule_has_its_cavities_and_its_lost_atoms),
        cmocka_unit_test(bodies_between_the_lines_of_the_lattice_are_lost_on_all_ranks),
        cmocka_unit_test(flaws_are_judged_over_all_ranks),
        cmocka_unit_test(a_callback_that_fails_on_one_rank_stops_all),
    };
    return RUN_ON_RANKS(tests, argc, argv);
}
