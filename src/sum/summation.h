/* The plain sum over all pairs of a source tree and a target tree, by the method that the options name. */
#ifndef BYW_SUM_SUMMATION_H
#define BYW_SUM_SUMMATION_H

#include "sum/fmm/fmm.h"
#include "sum/treecode/treecode.h"

/* It points into itself, so it must not be moved once it is planned. */
typedef struct {
    const octree *sources, *targets; /* borrowed */
    const source_share *share;       /* borrowed */
    graft shared;                    /* on several ranks */
    int method;                      /* never SUMMATION_AUTO */
    fmm multipole;
    treecode taylor;
} summation;

/* The side for the trees' leaves: a few spacings, and a power of two below the best side for the FMM's. */
double bywi_summation_leaf_side(const kernel_instance *kernel, precision chosen, double tolerance);

/* The plan suits the kernel's value in that precision best, and serves any sum. The targets are those that this
 * rank serves. After a failure it still needs
 * bywi_summation_free. */
byw_status bywi_summation_plan(const octree *sources, const source_share *share, const octree *targets,
                               const kernel_instance *kernel, precision chosen, const byw_options *options,
                               summation *plan);
/* Whether the sum finds its terms from whole distances, whose rounding and whose decay then limit single precision. */
bool bywi_summation_spans_distances(const summation *plan);
/* For any other sum: whether floats keep the phases and decays that it does find. */
bool bywi_summation_keeps_phases(const summation *plan, const kernel_parameters *parameters, double tolerance);
/* Adds to the sums, which are in the target tree's order. The treecode takes double precision only. */
byw_status bywi_summation_run(summation *plan, const pair_sum *sum, const plain_sources *sources,
                              const byw_options *options, work_log *log, sum_records sums);
/* Refuses a method that has no transpose. */
byw_status bywi_summation_check_transposed(const summation *plan);
/* The transpose of the same sum, in double precision. */
byw_status bywi_summation_run_transposed(summation *plan, const pair_sum *sum, const plain_sources *sources,
                                         const byw_options *options, transposed_sums sums);
void bywi_summation_free(summation *plan);

/* The bytes that the plan holds, and those that running a sum would allocate. */
double bywi_summation_bytes(const summation *plan);
double bywi_summation_growth(const summation *plan, const pair_sum *sum, const plain_sources *sources,
                             const byw_options *options);
double bywi_summation_transposed_growth(const summation *plan, const pair_sum *sum, const plain_sources *sources,
                                        const byw_options *options);

#endif
