/* The exported function that evaluates a potential on a grid. */
#include "abi/together.h"
#include "solver/results/solution.h"

#include <string.h>

byw_status byw_potential_evaluate_grid(byw_potential *potential, int32_t quantity, const int64_t shape[3],
                                       const double origin[3], const double spacing[3], int64_t length,
                                       double *result) {
    const rank_group *ranks = ranks_of_potential(potential);
    REQUIRE_TOGETHER(potential);
    int width = 0;
    TRY_TOGETHER(bywi_potential_quantity_width(potential, quantity, false, &width));
    grid_layout layout = {.spacing = {1, 1, 1}};
    /* Each rank has a grid of its own, or none. */
    if (!is_shared(ranks) || length != 0 || (shape && shape[0] != 0 && shape[1] != 0 && shape[2] != 0)) {
        int64_t count = 0;
        TRY_TOGETHER(bywi_check_grid(shape, origin, spacing, &count));
        TRY_TOGETHER(bywi_check_length("result", length, width, count, "grid nodes"));
        REQUIRE_TOGETHER(result);
        memcpy(layout.shape, shape, sizeof layout.shape);
        memcpy(layout.origin, origin, sizeof layout.origin);
        memcpy(layout.spacing, spacing, sizeof layout.spacing);
    }
    REQUIRE_SAME("the potential or the quantity", DIGEST_OF(digest_of_potential(potential), quantity));
    return bywi_conclude(ranks, bywi_solution_evaluate_grid(potential, quantity, &layout, result));
}
