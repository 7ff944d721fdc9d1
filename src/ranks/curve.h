/* A space-filling curve, cut into one stretch for each rank. Places on it are Morton keys. */
#ifndef BYW_RANKS_CURVE_H
#define BYW_RANKS_CURVE_H

#include "ranks/ranks.h"

/* Rank r has the keys from starts[r] to before starts[r + 1], which may be none. Together they have all below 2^63. */
typedef struct {
    int rank_count;
    uint64_t *starts;
} curve_cuts;

/* Cuts so that the ranks get about equal weights. Each gives its own keys, in any order, with a weight for each or NULL
 * for 1. Equal keys stay together, and every cut is at one of the keys. After a failure too, the caller frees
 * cuts->starts. */
byw_status bywi_cut_curve(const rank_group *ranks, int64_t count, const uint64_t *keys, const double *weights,
                          int threads, curve_cuts *cuts);

static inline int owner_of_key(const curve_cuts *cuts, uint64_t key) {
    int low = 0;
    for (int high = cuts->rank_count; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(cuts->starts[middle] <= key ? &low : &high) = middle;
    }
    return low;
}

/* Returns false to end the search. */
typedef bool (*owner_visitor)(void *context, int rank);

/* Visits each rank that has a key within a box, once and in ascending order. The box holds the indices from `lowest` to
 * `highest`, both included. Returns false if the visitor did. */
bool bywi_visit_owners(const curve_cuts *cuts, const uint32_t lowest[3], const uint32_t highest[3], owner_visitor visit,
                       void *context);

#endif
