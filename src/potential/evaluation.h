/* One quantity at a plan's targets: the plain sum, then the near and local terms, then the result. */
#ifndef BYW_POTENTIAL_EVALUATION_H
#define BYW_POTENTIAL_EVALUATION_H

#include "potential/plan.h"

/* At this rank's own targets. result takes one set after another, and is written only on success. held is as in
 * potential/plan.h. */
byw_status bywi_evaluate(target_plan *plan, const scheme *how, const quantity_type *quantity,
                         const density_set *densities, double held, double *result);
/* The same at the targets that this rank serves. */
byw_status bywi_evaluate_served(target_plan *plan, const scheme *how, const quantity_type *quantity,
                                const density_set *densities, double held, double *result);
/* Turns the sums of the targets from first to before last into the quantity, each at its place in `result`. */
void bywi_evaluation_finish(const local_job *job, int64_t first, int64_t last, double *result);

#endif
