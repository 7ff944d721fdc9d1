/* The exported function that evaluates a potential on a grid. */
#include "base/check.h"
#include "solver/results/solution.h"

#include <string.h>

byw_status byw_potential_evaluate_grid(byw_potential *potential, int32_t quantity, const int64_t shape[3],
                                       const double origin[3], const double spacing[3], int64_t length,
                                       double *result) {
    BYWI_REQUIRE(potential);
    int width = 0;
    BYWI_TRY(bywi_potential_quantity_width(potential, quantity, false, &width));
    int64_t count = 0;
    BYWI_TRY(bywi_check_grid(shape, origin, spacing, &count));
    BYWI_TRY(bywi_check_length("result", length, width, count, "grid nodes"));
    BYWI_REQUIRE(result);
    grid_layout layout;
    memcpy(layout.shape, shape, sizeof layout.shape);
    memcpy(layout.origin, origin, sizeof layout.origin);
    memcpy(layout.spacing, spacing, sizeof layout.spacing);
    return bywi_solution_evaluate_grid(potential, quantity, &layout, result);
}
