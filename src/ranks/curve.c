/* Finds all cuts at once, a few bits at a time, from the weights below trial keys. No key leaves its rank. */
#include "ranks/curve.h"

#include "base/memory.h"
#include "base/sort.h"

#include <string.h>

enum { KEY_BITS = 3 * MORTON_BITS, BITS_AT_ONCE = 3, TRIALS = 1 << BITS_AT_ONCE };

typedef struct {
    int64_t count;
    uint64_t *keys; /* ascending */
    int32_t *order;
    double *below;  /* the weight of the keys before each, and of all */
    double *trials; /* TRIALS x ranks */
} cutting;

static double weight_below(const cutting *job, uint64_t key) {
    return job->below[first_key_from(job->keys, 0, job->count, key)];
}

/* A cut is the largest key that has no more than its share below it. */
static byw_status narrow_cuts(const rank_group *ranks, const cutting *job, double share, int shift, curve_cuts *cuts) {
    for (int64_t i = 0; i < (int64_t)TRIALS * cuts->rank_count; i++) {
        job->trials[i] = weight_below(job, cuts->starts[i / TRIALS] | (uint64_t)(i % TRIALS) << shift);
    }
    BYWI_TRY(bywi_combine(ranks, COMBINE_SUM, (int64_t)TRIALS * cuts->rank_count, job->trials));
    for (int rank = 1; rank < cuts->rank_count; rank++) {
        uint64_t digit = TRIALS - 1;
        while (digit > 0 && job->trials[TRIALS * (uint64_t)rank + digit] > share * rank) {
            digit--;
        }
        cuts->starts[rank] |= digit << shift;
    }
    return BYW_OK;
}

static byw_status cut(const rank_group *ranks, const uint64_t *keys, const double *weights, int threads, cutting *job,
                      curve_cuts *cuts) {
    BYWI_TRY(BYWI_ALLOCATE(job->keys, job->count));
    BYWI_TRY(BYWI_ALLOCATE(job->order, job->count));
    BYWI_TRY(BYWI_ALLOCATE(job->below, job->count + 1));
    BYWI_TRY(BYWI_ALLOCATE(job->trials, (int64_t)TRIALS * cuts->rank_count));
    if (job->count > 0) {
        memcpy(job->keys, keys, (size_t)job->count * sizeof *keys);
    }
    BYWI_TRY(bywi_sort_keys(job->count, job->keys, job->order, threads));
    job->below[0] = 0;
    for (int64_t i = 0; i < job->count; i++) {
        job->below[i + 1] = job->below[i] + (weights ? weights[job->order[i]] : 1);
    }
    const double share = bywi_sum_over(ranks, job->below[job->count]) / cuts->rank_count;
    double bits = job->count > 0 ? 64 - __builtin_clzll(job->keys[job->count - 1] | 1) : 1;
    BYWI_TRY(bywi_combine(ranks, COMBINE_LARGEST, 1, &bits));
    for (int shift = ((int)bits - 1) / BITS_AT_ONCE * BITS_AT_ONCE; shift >= 0; shift -= BITS_AT_ONCE) {
        BYWI_TRY(narrow_cuts(ranks, job, share, shift, cuts));
    }
    return BYW_OK;
}

byw_status bywi_cut_curve(const rank_group *ranks, int64_t count, const uint64_t *keys, const double *weights,
                          int threads, curve_cuts *cuts) {
    cuts->rank_count = bywi_rank_count(ranks);
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(cuts->starts, cuts->rank_count + 1));
    cuts->starts[cuts->rank_count] = UINT64_C(1) << KEY_BITS;
    cutting job = {.count = count};
    const byw_status status = is_shared(ranks) ? cut(ranks, keys, weights, threads, &job, cuts) : BYW_OK;
    free(job.keys);
    free(job.order);
    free(job.below);
    free(job.trials);
    return status;
}

/* A key grows with each index, so a box's keys lie between those of its lowest and its highest corner. A box with
 * several owners is halved where those two keys first differ, and all of the lower half comes before the upper. */
bool bywi_visit_owners(const curve_cuts *cuts, const uint32_t lowest[3], const uint32_t highest[3], owner_visitor visit,
                       void *context) {
    typedef struct {
        uint64_t first, last;
    } key_box;
    key_box waiting[KEY_BITS + 1] = {
        {.first = morton_key(lowest[0], lowest[1], lowest[2]), .last = morton_key(highest[0], highest[1], highest[2])}};
    int visited = -1;
    for (int count = 1; count > 0;) {
        const key_box box = waiting[--count];
        const int owner = owner_of_key(cuts, box.first);
        if (owner > visited && !visit(context, visited = owner)) {
            return false;
        }
        if (box.last >= cuts->starts[owner + 1]) {
            const uint64_t bit = UINT64_C(1) << (63 - __builtin_clzll(box.first ^ box.last));
            const uint64_t lower_bits = (MORTON_X_BITS << __builtin_ctzll(bit) % 3) & (bit - 1);
            waiting[count++] = (key_box){.first = (box.first | bit) & ~lower_bits, .last = box.last};
            waiting[count++] = (key_box){.first = box.first, .last = (box.last & ~bit) | lower_bits};
        }
    }
    return true;
}
