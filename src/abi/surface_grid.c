#include "base/check.h"
#include "surface/sampled.h"

#include <inttypes.h>

enum { MIN_NODES = 4 }; /* along an axis */

byw_status byw_surface_create_grid(const int64_t shape[3], const double origin[3], const double spacing[3],
                                   const double *values, const byw_options *options, byw_surface **out) {
    BYWI_REQUIRE(out);
    *out = NULL;
    int64_t count = 0;
    BYWI_TRY(bywi_check_grid(shape, origin, spacing, &count));
    BYWI_REQUIRE(values);
    for (int axis = 0; axis < 3; axis++) {
        if (shape[axis] < MIN_NODES) {
            return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                             "the grid's shape is %" PRId64 " along %c; pass a three-dimensional grid with at least %d "
                             "nodes along each axis",
                             shape[axis], "xyz"[axis], MIN_NODES);
        }
    }
    const byw_options resolved = bywi_options_resolve(options);
    return bywi_sampled_create(shape, origin, spacing, values, &resolved, out);
}
