/* The steps that ranks take together, and how a failure on one reaches the others. */
#include "base/sort.h"
#include "ranks/curve.h"
#include "ranks/route.h"
#include "support/ranks.h"

TEST(values_combine_and_gather) {
    byw_options *options = shared_options("");
    const rank_group *ranks = options->ranks;
    const int size = world_size();
    assert_close(bywi_sum_over(ranks, world_rank() + 1), size * (size + 1) / 2.0, 0);
    assert_close(bywi_largest_over(ranks, world_rank()), size - 1, 0);
    assert_close(bywi_least_over(ranks, world_rank() + 2), 2, 0);
    assert_true(bywi_any_rank(ranks, is_last_rank()));
    double score = world_rank() > 0;
    int record = 10 + world_rank();
    must(bywi_take_best(ranks, &score, sizeof record, &record));
    assert_int_equal(record, size > 1 ? 11 : 10);

    const int items[3] = {world_rank(), world_rank(), world_rank()};
    gathering all;
    must(bywi_gather(ranks, world_rank() % 3, sizeof *items, items, &all));
    for (int rank = 0; rank < size; rank++) {
        assert_int_equal(all.starts[rank + 1] - all.starts[rank], rank % 3);
        for (int64_t i = all.starts[rank]; i < all.starts[rank + 1]; i++) {
            assert_int_equal(((int *)all.items)[i], rank);
        }
    }
    bywi_gathering_free(&all);
    byw_options_destroy(options);
}

TEST(a_route_carries_values_there_and_back) {
    enum { COUNT = 1000 };
    byw_options *options = shared_options("");
    uint64_t seed = 1 + (uint64_t)world_rank();
    delivery deliveries[COUNT];
    double values[COUNT], answers[COUNT] = {0};
    for (int i = 0; i < COUNT; i++) {
        deliveries[i] = (delivery){.item = i, .rank = (int)(world_size() * random_uniform(&seed))};
        values[i] = deliveries[i].rank + i / (double)COUNT;
    }
    route way = {0};
    double *received = NULL;
    must(bywi_route_make(options->ranks, COUNT, deliveries, &way));
    must(bywi_route_fetch(&way, sizeof *values, values, (void *)&received));
    for (int64_t i = 0; i < way.received_count; i++) {
        assert_int_equal((int)received[i], world_rank());
        received[i] *= -2;
    }
    must(bywi_route_answer(&way, sizeof *values, received, answers));
    for (int i = 0; i < COUNT; i++) {
        assert_close(answers[i], -2 * values[i], 0);
    }
    free(received);
    bywi_route_free(&way);
    byw_options_destroy(options);
}

TEST(cuts_share_the_keys_evenly) {
    enum { COUNT = 600 };
    byw_options *options = shared_options("");
    uint64_t keys[COUNT], seed = 7 + (uint64_t)world_rank();
    const int count = world_rank() == 1 ? 0 : COUNT;
    for (int i = 0; i < count; i++) {
        keys[i] = (uint64_t)(pow(random_uniform(&seed), 4) * 0x1p62);
    }
    curve_cuts cuts = {0};
    must(bywi_cut_curve(options->ranks, count, keys, NULL, 1, &cuts));
    for (int rank = 0; rank < world_size(); rank++) {
        double owned = 0;
        for (int i = 0; i < count; i++) {
            owned += owner_of_key(&cuts, keys[i]) == rank;
        }
        assert_close(over_world(MPI_SUM, owned), over_world(MPI_SUM, count) / world_size(), 1);
    }
    free(cuts.starts);
    byw_options_destroy(options);
}

static bool note_owner(void *owners, int rank) {
    assert_true(*(unsigned *)owners < 1U << rank);
    *(unsigned *)owners |= 1U << rank;
    return true;
}

TEST(the_owners_of_a_box_are_those_of_its_keys) {
    enum { RANKS = 12, SIDE = 16 };
    uint64_t starts[RANKS + 1] = {[RANKS] = UINT64_C(1) << 63}, seed = 3;
    const curve_cuts cuts = {.rank_count = RANKS, .starts = starts};
    for (int trial = 0; trial < 500; trial++) {
        for (int rank = 1; rank < RANKS; rank++) {
            starts[rank] = starts[rank - 1] + (uint64_t)(1400 * pow(random_uniform(&seed), 3));
        }
        uint32_t lowest[3], highest[3];
        for (int k = 0; k < 3; k++) {
            lowest[k] = (uint32_t)(SIDE * random_uniform(&seed));
            highest[k] = lowest[k] + (uint32_t)((SIDE - lowest[k]) * random_uniform(&seed));
        }
        unsigned visited = 0, exact = 0;
        assert_true(bywi_visit_owners(&cuts, lowest, highest, note_owner, &visited));
        for (uint32_t i = 0; i < SIDE * SIDE * SIDE; i++) {
            const uint32_t at[3] = {i % SIDE, i / SIDE % SIDE, i / SIDE / SIDE};
            bool within = true;
            for (int k = 0; k < 3; k++) {
                within &= lowest[k] <= at[k] && at[k] <= highest[k];
            }
            exact |= (unsigned)within << owner_of_key(&cuts, morton_key(at[0], at[1], at[2]));
        }
        assert_int_equal(visited, exact);
    }
}

static byw_status take_steps(const rank_group *ranks, int failing_step) {
    for (int step = 0; step < 3; step++) {
        if (is_last_rank() && step == failing_step) {
            return BYWI_FAIL(BYW_ERROR_FILE, "step %d failed", step);
        }
        (void)bywi_sum_over(ranks, 1);
        BYWI_TRY(bywi_agree(ranks, BYW_OK));
    }
    return BYW_OK;
}

TEST(a_failure_at_any_step_reaches_all_ranks) {
    byw_options *options = shared_options("");
    for (int step = 0; step < 3; step++) {
        assert_refused(bywi_conclude(options->ranks, take_steps(options->ranks, step)), BYW_ERROR_FILE,
                       world_size() > 1 ? "on rank" : "failed");
        must(bywi_conclude(options->ranks, take_steps(options->ranks, -1)));
    }
    const byw_status own =
        is_last_rank() ? BYWI_FAIL(BYW_ERROR_MEMORY, "hard") : BYWI_FAIL(BYW_ERROR_UNRESOLVED, "soft");
    assert_refused(bywi_conclude(options->ranks, own), BYW_ERROR_MEMORY, "hard");
    byw_options_destroy(options);
}

TEST(ranks_that_part_ways_fail) {
    byw_options *options = shared_options("");
    double values[2] = {0};
    const byw_status expected = world_size() > 1 ? BYW_ERROR_ARGUMENT : BYW_OK;
    assert_int_equal(
        bywi_conclude(options->ranks, bywi_combine(options->ranks, COMBINE_SUM, 1 + is_last_rank(), values)), expected);
    assert_int_equal(bywi_conclude(options->ranks, bywi_require_same(options->ranks, "this", is_last_rank())),
                     expected);
    byw_options_destroy(options);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_combine_and_gather),
        cmocka_unit_test(a_route_carries_values_there_and_back),
        cmocka_unit_test(cuts_share_the_keys_evenly),
        cmocka_unit_test(the_owners_of_a_box_are_those_of_its_keys),
        cmocka_unit_test(a_failure_at_any_step_reaches_all_ranks),
        cmocka_unit_test(ranks_that_part_ways_fail),
    };
    return RUN_ON_RANKS(tests, argc, argv);
}
