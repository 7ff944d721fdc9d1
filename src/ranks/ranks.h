/* The ranks that share a job, and the steps that they take together. NULL stands for one rank alone, on which every
 * step is the identity.
 *
 * Every step starts with a roll call. A rank that fails by itself just returns, up to the exported function, whose
 * bywi_conclude answers the others' next roll call with its status and message. From then on their steps fail at once
 * and send nothing, so they return too. So code may fail anywhere, but must keep three rules:
 *   - All ranks take the same steps in the same order: a branch around a step depends only on what all have alike.
 *   - A step that returns no status gives this rank's own values after a failure. They must not size or index anything.
 *   - A handle changes only after bywi_agree, so that it changes on all ranks or on none.
 * Only the calling thread takes steps. */
#ifndef BYW_RANKS_RANKS_H
#define BYW_RANKS_RANKS_H

#include "base/error.h"
#include "base/options.h"
#include "ranks/transport.h"

#include <stddef.h>

/* Takes over the transport, after a failure too. All ranks call it together. */
byw_status bywi_ranks_create(const transport *link, const rank_group **out);
/* Returns its argument. */
const rank_group *bywi_ranks_retain(const rank_group *ranks);
void bywi_ranks_release(const rank_group *ranks);

int bywi_rank(const rank_group *ranks);
int bywi_rank_count(const rank_group *ranks);
int bywi_ranks_on_machine(const rank_group *ranks);

static inline bool is_shared(const rank_group *ranks) {
    return bywi_rank_count(ranks) > 1;
}

/* What this rank has sent so far, and the time that it has spent in steps. A combination counts as one message. */
typedef struct {
    double bytes, messages, seconds;
} traffic;

traffic bywi_traffic(const rank_group *ranks);

/* The same status on all ranks, with its message: that of the lowest rank that failed. A status that leaves the outputs
 * valid yields to any other. After a failure here, the ranks take no more steps until bywi_conclude. */
byw_status bywi_agree(const rank_group *ranks, byw_status status);
/* The same, but the ranks then go on together. It ends every exported function that takes steps. To recover from a
 * failure within one, enclose the stretch between a bywi_agree that succeeded and this. */
byw_status bywi_conclude(const rank_group *ranks, byw_status status);

/* A digest of what must be the same on all ranks. It starts at 0. The bytes must include no padding. */
uint64_t bywi_digest(uint64_t digest, const void *bytes, size_t size);
/* Of the options that change a result. */
uint64_t bywi_digest_options(uint64_t digest, const byw_options *options);
/* Refuses a digest or a name that differs between ranks. `what` completes "the ranks differ in ...". */
byw_status bywi_require_same(const rank_group *ranks, const char *what, uint64_t digest);
/* Refuses a call that one rank must make alone. `what` starts the message. */
byw_status bywi_require_alone(const rank_group *ranks, const char *what, const char *remedy);

/* Replaces each value by its combination over the ranks. Whole numbers are exact up to 2^53. */
byw_status bywi_combine(const rank_group *ranks, combination how, int64_t count, double *values);
double bywi_sum_over(const rank_group *ranks, double value);
double bywi_largest_over(const rank_group *ranks, double value);
double bywi_least_over(const rank_group *ranks, double value);
bool bywi_any_rank(const rank_group *ranks, bool value);

/* Gives all ranks the largest score, and the record of the lowest rank that has it. */
byw_status bywi_take_best(const rank_group *ranks, double *score, size_t size, void *record);

/* The items of all ranks, in the order of the ranks. */
typedef struct {
    int64_t count;
    void *items;
    int64_t *starts; /* of each rank's, and their end */
} gathering;

/* After a failure too, the caller frees the result. */
byw_status bywi_gather(const rank_group *ranks, int64_t count, size_t size, const void *items, gathering *all);
void bywi_gathering_free(gathering *all);

/* Sends rank r the items of `sent` from sent_starts[r] to before sent_starts[r + 1], and receives likewise. With NULL
 * starts, each rank has one item. */
byw_status bywi_exchange(const rank_group *ranks, size_t size, const void *sent, const int64_t *sent_starts,
                         void *received, const int64_t *received_starts);

#endif
