/* The geometry that a set of targets needs, made once and kept while only the densities change. A step that cannot
 * fit in memory is refused before it starts: `held` is the bytes that the caller holds besides this plan. */
#ifndef BYW_POTENTIAL_PLAN_H
#define BYW_POTENTIAL_PLAN_H

#include "method/method.h"

typedef struct {
    target_set targets;
    defect_table *defects;     /* a list, which grows as quantities need it */
    const method *table_maker; /* NULL until a method needs a table of its own */
    void *table;
    bool is_passing; /* it serves one evaluation only */
    /* It serves the first rule that has used it, in the latest precision. */
    near_store store;
    const smoothing_rule *stored_rule;
    precision stored_precision;
} target_plan;

/* `blank` has only its borrowed fields set. points is 3 x count, or NULL for the nodes. */
byw_status bywi_plan_create(const target_set *blank, int64_t count, const double *points, double held,
                            target_plan **out);
void bywi_plan_destroy(target_plan *plan);
/* 0 for NULL. */
double bywi_plan_bytes(const target_plan *plan);

/* Refuses a step that would allocate `more` bytes if they do not fit, even without the stored weights. */
byw_status bywi_plan_require_room(target_plan *plan, double held, double more, const char *step);
/* Makes the method's table if it is missing. The job gets no defects, strengths, densities or sums. */
byw_status bywi_plan_start_job(target_plan *plan, const scheme *how, const quantity_type *quantity, layer_set layers,
                               double held, local_job *job);

/* Gives a job the store of near weights, if the option near_memory allows one and it suits the job. */
byw_status bywi_plan_lend_store(target_plan *plan, double held, local_job *job);

/* The defect that a job needs, or NULL. */
static inline const defect_type *defect_of_job(const method *chosen, const local_job *job) {
    return job->targets->contacts.total_count > 0 ? chosen->defect_for(job->quantity, job->sources.plain.layers) : NULL;
}

#endif
