/* The part of the default method's error that comes from the geometry. */
#ifndef BYW_METHOD_HIGH_ORDER_ESTIMATE_H
#define BYW_METHOD_HIGH_ORDER_ESTIMATE_H

#include "method/method.h"

typedef struct {
    const target_set *targets;
    const smoothing_rule *rule;
    const defect_table *defects; /* of the Laplace value, or with per_length of its gradient */
    sum_records known;           /* the plain sums of their known density, unless the targets are the nodes */
    bool per_length;
    const double *densities; /* as in a source_view of all sources */
    const double *decays;    /* from bywi_find_decays, or NULL for a kernel with no screening */
    double *result;          /* one value per target, in the order given */
} estimate_job;

void bywi_estimate_from_defects(const estimate_job *job);

#endif
