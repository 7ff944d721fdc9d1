/* A solve's estimate of its own error. docs/accuracy.md says how it is found, and how far to trust it. */
#ifndef BYW_SOLVER_CHECK_H
#define BYW_SOLVER_CHECK_H

#include "solver/iteration.h"
#include "solver/results/moments.h"

enum { CHECK_VECTORS = 3 }; /* of the unknown's length */

typedef struct {
    double *misfit, *spare; /* each as long as the unknown */
    /* Per node: the error that is made there, over the solution's largest size. The equation may magnify it. */
    double *node_errors;
    double error;          /* relative, or -1 if the latest solve was not checked */
    double of_samples;     /* the part of it that no spacing removes */
    double doubtful_share; /* of the area, where the error is above the option warn_above */
    /* How many times more than usual the densities exceed the size that the error is relative to: at least 1, and large
     * where the two sides of a gap cancel. Near a resonance it is the magnification instead. */
    double cancellation;
    double magnification; /* given: see solver/resonance.h */
    node_mark worst;
} solution_check;

/* The result is to be freed after a failure too. */
byw_status bywi_check_allocate(const equation_state *state, solution_check *check);
void bywi_check_free(solution_check *check);

/* The state holds the unknown that `iteration` has just found. Leaves that as it is, and the equation prepared. results
 * is scratch for each body. */
byw_status bywi_check_solution(equation_state *state, gmres *iteration, const solve_request *request,
                               body_result *results, solution_check *check);
/* Adds a warning if the error is above the option warn_above. */
void bywi_warn_of_solution(const equation_state *state, const solution_check *check);

#endif
