/* How accurate a quadrature is on each body, and the spacing that would do better. */
#ifndef BYW_QUADRATURE_ACCURACY_H
#define BYW_QUADRATURE_ACCURACY_H

#include "quadrature/nodes.h"

/* Sets the errors of the samples, body_volumes and body_accuracies. `blocks` are a draft's. */
byw_status bywi_estimate_accuracy(byw_quadrature *quadrature, const int32_t *blocks, int threads);
/* Discounts the errors of a molecule's cavities, once body_places tells them, and sets worst_body. */
void bywi_find_worst_body(byw_quadrature *quadrature);

/* Bodies that are alike have the same error but for rounding, which must not decide between them. */
static inline bool is_clearly_worse(double error, double other) {
    return error > (1 + 1e-9) * other;
}

enum { BODIES_AT_ONCE = 512 };

/* For up to BODIES_AT_ONCE bodies, the spacings at which their errors, less those of their samples, should fall to
 * `error`, which is positive. None is more than the present one. It takes steps. */
void bywi_body_spacings(const byw_quadrature *quadrature, int count, const int32_t *bodies, double error,
                        double *spacings);

#endif
