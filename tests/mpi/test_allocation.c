/* Each allocation fails in turn on one rank. All ranks report it, nothing leaks, and the handles still work. */
#include "calls.h"
#include "support/failing_heap.h"

static void arm(long turn) {
    heap.fail_at = heap.made + turn;
}

static bool disarm(void) {
    const bool failed = heap.has_failed;
    heap.has_failed = false;
    heap.fail_at = -1;
    return failed;
}

/* Each number of ranks tries other allocations. */
static long stride(void) {
    return quick_run() ? 11 : 2 * world_size() - 1;
}

TEST(every_call_survives) {
    byw_options *options = shared_options("threads=1 tolerance=1e-3");
    must(byw_options_set_text(options, "summation", world_size() == 3 ? "direct" : "fmm"));
    mishap trouble = {
        .arm = arm, .disarm = disarm, .status = BYW_ERROR_MEMORY, .words = "could not allocate", .stride = stride()};
    run_job(NULL, options, (double[JOB_RESULTS]){0});
    const int live = heap.live;
    assert_job_survives(&trouble, options);
    assert_int_equal(heap.live, live);
    byw_options_destroy(options);
}

TEST(a_solve_to_an_accuracy_falls_back_on_the_same_solution) {
    enum { TRIES = 6 };
    byw_options *options = shared_options("threads=1");
    byw_potential *solution = NULL;
    const long before = heap.made;
    must(solve_gap(2e-2, options, &solution));
    const long made = heap.made - before;
    byw_potential_destroy(solution);
    const int live = heap.live;
    int fallbacks = 0;
    for (long turn = 1; turn < TRIES; turn++) {
        if (is_last_rank()) {
            arm(made * turn / TRIES);
        }
        const byw_status status = solve_gap(2e-2, options, &solution);
        assert_true(over_world(MPI_MAX, disarm()) > 0);
        assert_all_refuse(status, over_world(MPI_MAX, solution != NULL) ? BYW_ERROR_UNRESOLVED : BYW_ERROR_MEMORY,
                          "could not allocate");
        if (solution) {
            assert_at_most(error_of_gap(solution), 5e-2);
            fallbacks++;
        }
        byw_potential_destroy(solution);
        assert_int_equal(heap.live, live);
    }
    assert_true(fallbacks > 0);
    byw_options_destroy(options);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_call_survives),
        cmocka_unit_test(a_solve_to_an_accuracy_falls_back_on_the_same_solution),
    };
    return RUN_ON_RANKS(tests, argc, argv);
}
