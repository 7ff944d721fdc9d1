/* A set of targets, located against the sources, with the plan of their plain sum. A rank serves the targets of all
 * ranks that lie in its territory. Here "the targets" are those, unless they are called its own. */
#ifndef BYW_TARGETS_TARGET_SET_H
#define BYW_TARGETS_TARGET_SET_H

#include "sum/summation.h"
#include "targets/contacts.h"

/* Past this many spacings from the surface, the fifth power of a distance could overflow. */
#define MAX_TARGET_DISTANCE 1e50

/* It points into itself, so it must not be moved once it is located. */
typedef struct {
    /* Borrowed, and set by the owner. */
    source_set *sources;
    const byw_options *options;
    work_log *work;
    double reach; /* of the contacts, in spacings */

    bool are_nodes;
    const route *way; /* of the own targets to the ranks that serve them: own_way, or the nodes'. NULL on one rank */
    route own_way;
    int64_t total_count; /* of all ranks */
    const octree *tree;  /* own_tree, or on one rank the sources' if the targets are the nodes */
    octree own_tree;
    contact_set contacts;
    summation plain;
    bool allows_single; /* the sources have anchors, and no target is too far for floats */
    double *sums;       /* room for sum_width x targets */
    int sum_width;
} target_set;

/* Replaces the own points (3 x count, or NULL for the nodes) by those to serve. *received gets their block if that is
 * new, for the caller to free. After a failure here or in the next step, the set still needs bywi_targets_free. */
byw_status bywi_targets_receive(target_set *targets, int64_t *count, const double **points, double **received);
/* Takes those points. Runs callbacks. */
byw_status bywi_targets_locate(target_set *targets, int64_t count, const double *points);
void bywi_targets_free(target_set *targets);
/* Makes room for so many sums per target, and sets them to zero. They are in the tree's order. */
byw_status bywi_targets_clear_sums(target_set *targets, int width, sum_records *sums);

/* Results on their way from the targets that a rank serves to those that it owns. The caller sets the first three. */
typedef struct {
    size_t size; /* in bytes, per target */
    int sets;    /* one after another */
    void *own;
    void *served; /* for the caller to fill, in the order in which the targets were given */
} target_results;

byw_status bywi_results_open(const target_set *targets, target_results *results);
/* Must follow, with the status so far. On several ranks it writes to `own` only on success. */
byw_status bywi_results_close(const target_set *targets, const target_results *results, byw_status status);

/* Estimates, good to about a quarter: the most that locating would take, and what a located set holds. */
double bywi_targets_bytes_ahead(const target_set *targets, int64_t count, const double *points);
double bywi_targets_bytes(const target_set *targets);

static inline precision precision_at(const target_set *targets, const pair_sum *sum, layer_set layers) {
    return targets->allows_single ? precision_for(sum, layers, targets->sources->size, sum_tolerance(targets->options))
                                  : PRECISION_DOUBLE;
}

#endif
