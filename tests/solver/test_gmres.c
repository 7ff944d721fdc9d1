/* GMRES on complex vectors, with an operator whose solution and number of steps are known. */
#include "support/assertions.h"

#include "solver/krylov/gmres.h"

enum { COUNT = 5001, EIGENVALUES = 5 };

static const double complex eigenvalues[EIGENVALUES] = {1 + 2 * I, 2 - I, 0.5, 1.5 + 0.3 * I, 3 + I};

/* With a random error of about that relative size. */
static void apply_diagonal(const double *vector, double error, uint64_t *seed, double *result) {
    for (int i = 0; i < COUNT; i++) {
        const double complex product = (1 + error * (2 * random_uniform(seed) - 1)) * eigenvalues[i % EIGENVALUES] *
                                       (vector[2 * i] + I * vector[2 * i + 1]);
        result[2 * i] = creal(product);
        result[2 * i + 1] = cimag(product);
    }
}

/* Returns the number of iterations. */
static int solve_with_restart(int restart, bool inexact) {
    static double exact[2 * COUNT];
    static double right_side[2 * COUNT];
    static double found[2 * COUNT];
    uint64_t seed = 3;
    for (int i = 0; i < 2 * COUNT; i++) {
        exact[i] = random_uniform(&seed) - 0.5;
    }
    apply_diagonal(exact, 0, &seed, right_side);
    byw_options options = bywi_options_resolve(NULL);
    options.restart = restart;
    gmres iteration;
    const vector_space space = vector_space_of(NULL, 2 * COUNT, SCALAR_COMPLEX, options.threads);
    assert_int_equal(bywi_gmres_allocate(space, &options, &iteration), BYW_OK);
    assert_int_equal(bywi_gmres_begin(&iteration, right_side, NULL, found), BYW_OK);
    double loosest = 0;
    while (iteration.phase != WANTS_NOTHING) {
        loosest = fmax(loosest, iteration.allowed_error);
        apply_diagonal(iteration.vector, inexact * iteration.allowed_error, &seed, iteration.result);
        assert_int_equal(bywi_gmres_advance(&iteration), BYW_OK);
    }
    assert_true(!inexact || loosest > 1e-3);
    for (int i = 0; i < 2 * COUNT; i++) {
        assert_close(found[i], exact[i], 1e-8);
    }
    bywi_gmres_free(&iteration);
    return iteration.reached.iterations;
}

/* Taken as real, the operator has nine eigenvalues, and would need as many steps. */
TEST(it_takes_one_step_per_complex_eigenvalue) {
    assert_int_equal(solve_with_restart(50, false), EIGENVALUES);
}

TEST(it_converges_across_restarts) {
    assert_true(solve_with_restart(3, false) > EIGENVALUES);
}

TEST(it_stays_accurate_with_all_the_error_that_it_allows) {
    assert_true(solve_with_restart(3, true) > EIGENVALUES);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_takes_one_step_per_complex_eigenvalue),
                                       cmocka_unit_test(it_converges_across_restarts),
                                       cmocka_unit_test(it_stays_accurate_with_all_the_error_that_it_allows)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
