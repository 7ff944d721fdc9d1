/* The roll call that starts every step, and the steps. */
#include "ranks/ranks.h"

#include "base/memory.h"
#include "base/threads.h"
#include "base/vector3.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    byw_status status;
    char message[MESSAGE_CAPACITY];
} verdict;

/* What changes during a call. It is apart from the group, which handles hold as const. */
typedef struct {
    verdict failure; /* that all ranks know of; BYW_OK if there is none */
    traffic sent;
    parcel parcels[]; /* for each rank: those to send, and then those to receive */
} group_state;

struct rank_group {
    reference_count references;
    transport link;
    group_state *state;
};

/* With what a step carries, they make up its mark. */
enum { STEP_AGREE = 1, STEP_COMBINE, STEP_EXCHANGE, STEP_BEST, STEP_KINDS };

byw_status bywi_ranks_create(const transport *link, const rank_group **out) {
    rank_group *ranks = bywi_allocate(1, sizeof *ranks);
    group_state *state = bywi_allocate_zeroed(1, sizeof *state + 2 * (size_t)link->rank_count * sizeof(parcel));
    double lacking = !ranks || !state;
    const char *complaint = link->combine(link->context, COMBINE_LARGEST, 1, &lacking);
    if (!ranks || !state || complaint || lacking > 0) {
        free(ranks);
        free(state);
        link->close(link->context);
        return complaint ? BYWI_FAIL(BYW_ERROR_ARGUMENT, "%s", complaint)
                         : BYWI_FAIL(BYW_ERROR_MEMORY, "a rank is out of memory; free some");
    }
    *ranks = (rank_group){.link = *link, .state = state};
    atomic_init(&ranks->references, 1);
    *out = ranks;
    return BYW_OK;
}

const rank_group *bywi_ranks_retain(const rank_group *ranks) {
    if (ranks) {
        bywi_retain(&ranks->references);
    }
    return ranks;
}

void bywi_ranks_release(const rank_group *ranks) {
    if (ranks && bywi_release(&ranks->references)) {
        ranks->link.close(ranks->link.context);
        free(ranks->state);
        free((rank_group *)ranks);
    }
}

int bywi_rank(const rank_group *ranks) {
    return ranks ? ranks->link.rank : 0;
}

int bywi_rank_count(const rank_group *ranks) {
    return ranks ? ranks->link.rank_count : 1;
}

int bywi_ranks_on_machine(const rank_group *ranks) {
    return ranks ? ranks->link.ranks_on_machine : 1;
}

traffic bywi_traffic(const rank_group *ranks) {
    return ranks ? ranks->state->sent : (traffic){0};
}

static byw_status known_failure(const rank_group *ranks) {
    const verdict *failure = &ranks->state->failure;
    return failure->status == BYW_OK ? BYW_OK : BYWI_FAIL(failure->status, "%s", failure->message);
}

static byw_status record_failure(const rank_group *ranks, byw_status status) {
    verdict *failure = &ranks->state->failure;
    failure->status = status;
    (void)snprintf(failure->message, sizeof failure->message, "%s", bywi_last_error());
    return status;
}

static byw_status book_step(const rank_group *ranks, double started, const char *complaint) {
    ranks->state->sent.seconds += bywi_seconds() - started;
    return complaint ? record_failure(ranks, BYWI_FAIL(BYW_ERROR_ARGUMENT, "%s", complaint)) : BYW_OK;
}

static byw_status carry_values(const rank_group *ranks, combination how, int count, double *values) {
    const double started = bywi_seconds();
    ranks->state->sent.bytes += (double)sizeof *values * count;
    ranks->state->sent.messages += 1;
    return book_step(ranks, started, ranks->link.combine(ranks->link.context, how, count, values));
}

static parcel *outbox(const rank_group *ranks) {
    return ranks->state->parcels;
}

static parcel *inbox(const rank_group *ranks) {
    return ranks->state->parcels + ranks->link.rank_count;
}

static byw_status carry_parcels(const rank_group *ranks) {
    const double started = bywi_seconds();
    outbox(ranks)[ranks->link.rank].size = inbox(ranks)[ranks->link.rank].size = 0;
    for (int other = 0; other < ranks->link.rank_count; other++) {
        ranks->state->sent.bytes += (double)outbox(ranks)[other].size;
        ranks->state->sent.messages += outbox(ranks)[other].size > 0;
    }
    return book_step(ranks, started, ranks->link.exchange(ranks->link.context, outbox(ranks), inbox(ranks)));
}

static byw_status broadcast(const rank_group *ranks, int sender, size_t size, void *record) {
    for (int other = 0; other < ranks->link.rank_count; other++) {
        outbox(ranks)[other] = (parcel){.bytes = record, .size = sender == ranks->link.rank ? (int64_t)size : 0};
        inbox(ranks)[other] = (parcel){.bytes = record, .size = sender == other ? (int64_t)size : 0};
    }
    return carry_parcels(ranks);
}

static byw_status share_failure(const rank_group *ranks, int failed_rank, byw_status status, bool is_everywhere) {
    verdict told = {.status = status};
    (void)snprintf(told.message, sizeof told.message, "%s", bywi_last_error());
    BYWI_TRY(broadcast(ranks, failed_rank, sizeof told, &told));
    return record_failure(ranks, is_everywhere ? BYWI_FAIL(told.status, "%s", told.message)
                                               : BYWI_FAIL(told.status, "on rank %d, %s", failed_rank, told.message));
}

/* The mark tells steps apart, so that ranks which have parted ways fail instead of waiting for each other. */
static byw_status call_roll(const rank_group *ranks, byw_status status, uint64_t mark, const char *what) {
    BYWI_TRY(known_failure(ranks));
    const int count = ranks->link.rank_count;
    const bool leaves_outputs = status == BYW_ERROR_UNRESOLVED || status == BYW_ERROR_NOT_CONVERGED;
    const double exact_mark = (double)(mark % (UINT64_C(1) << 52));
    enum { FIRST_FAILURE, ALL_FAILED, LEAST_MARK, MINUS_LARGEST_MARK, ANSWERS };
    double answers[ANSWERS] = {[FIRST_FAILURE] =
                                   status == BYW_OK ? INFINITY : (double)(ranks->link.rank + leaves_outputs * count),
                               [ALL_FAILED] = status != BYW_OK,
                               [LEAST_MARK] = exact_mark,
                               [MINUS_LARGEST_MARK] = -exact_mark};
    BYWI_TRY(carry_values(ranks, COMBINE_LEAST, ANSWERS, answers));
    if (answers[FIRST_FAILURE] < INFINITY) {
        return share_failure(ranks, (int)answers[FIRST_FAILURE] % count, status, answers[ALL_FAILED] > 0);
    }
    if (answers[LEAST_MARK] != -answers[MINUS_LARGEST_MARK]) {
        bywi_set_error("the ranks differ in %s; make the same calls in the same order on all of them, with the same "
                       "arguments but for the arrays at their own nodes and targets",
                       what ? what : "the call that they are making");
        return share_failure(ranks, 0, BYW_ERROR_ARGUMENT, true);
    }
    return BYW_OK;
}

static byw_status start_step(const rank_group *ranks, int kind, uint64_t size) {
    return call_roll(ranks, BYW_OK, STEP_KINDS * size + (uint64_t)kind, NULL);
}

byw_status bywi_agree(const rank_group *ranks, byw_status status) {
    return is_shared(ranks) ? call_roll(ranks, status, STEP_AGREE, NULL) : status;
}

byw_status bywi_conclude(const rank_group *ranks, byw_status status) {
    status = bywi_agree(ranks, status);
    if (is_shared(ranks)) {
        ranks->state->failure.status = BYW_OK;
    }
    return status;
}

/* Fowler, Noll and Vo's hash. */
uint64_t bywi_digest(uint64_t digest, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        digest = ((digest ^ ((const unsigned char *)bytes)[i]) + 1) * UINT64_C(0x100000001b3);
    }
    return digest;
}

uint64_t bywi_digest_options(uint64_t digest, const byw_options *options) {
    double values[MAX_OPTIONS];
    return bywi_digest(digest, values, (size_t)bywi_options_of_results(options, values) * sizeof *values);
}

byw_status bywi_require_same(const rank_group *ranks, const char *what, uint64_t digest) {
    digest = bywi_digest(digest, what, strlen(what));
    return is_shared(ranks) ? call_roll(ranks, BYW_OK, digest ^ digest >> 32, what) : BYW_OK;
}

byw_status bywi_require_alone(const rank_group *ranks, const char *what, const char *remedy) {
    return is_shared(ranks) ? BYWI_FAIL(BYW_ERROR_UNSUPPORTED, "%s is not distributed over ranks; %s", what, remedy)
                            : BYW_OK;
}

byw_status bywi_combine(const rank_group *ranks, combination how, int64_t count, double *values) {
    enum { MOST_AT_ONCE = 1 << 24 };
    if (!is_shared(ranks)) {
        return BYW_OK;
    }
    BYWI_TRY(start_step(ranks, STEP_COMBINE, 3 * (uint64_t)count + how));
    for (int64_t first = 0; first < count; first += MOST_AT_ONCE) {
        BYWI_TRY(carry_values(ranks, how, (int)min_int64(count - first, MOST_AT_ONCE), values + first));
    }
    return BYW_OK;
}

static double combine_one(const rank_group *ranks, combination how, double value) {
    (void)bywi_combine(ranks, how, 1, &value);
    return value;
}

double bywi_sum_over(const rank_group *ranks, double value) {
    return combine_one(ranks, COMBINE_SUM, value);
}

double bywi_largest_over(const rank_group *ranks, double value) {
    return combine_one(ranks, COMBINE_LARGEST, value);
}

double bywi_least_over(const rank_group *ranks, double value) {
    return combine_one(ranks, COMBINE_LEAST, value);
}

bool bywi_any_rank(const rank_group *ranks, bool value) {
    return combine_one(ranks, COMBINE_LARGEST, value) > 0;
}

byw_status bywi_take_best(const rank_group *ranks, double *score, size_t size, void *record) {
    if (!is_shared(ranks)) {
        return BYW_OK;
    }
    const double own = *score;
    BYWI_TRY(bywi_combine(ranks, COMBINE_LARGEST, 1, score));
    const double sender = bywi_least_over(ranks, own < *score ? ranks->link.rank_count - 1 : ranks->link.rank);
    BYWI_TRY(start_step(ranks, STEP_BEST, size));
    return broadcast(ranks, (int)sender, size, record);
}

static parcel parcel_for(int rank, size_t size, const void *items, const int64_t *starts) {
    const int64_t first = starts ? starts[rank] : rank;
    const int64_t count = starts ? starts[rank + 1] - first : 1;
    return (parcel){.bytes = count > 0 ? (char *)items + (int64_t)size * first : NULL, .size = (int64_t)size * count};
}

/* With `common`, every rank is sent that parcel. */
static byw_status exchange(const rank_group *ranks, size_t size, const parcel *common, const void *sent,
                           const int64_t *sent_starts, void *received, const int64_t *received_starts) {
    const int rank = bywi_rank(ranks);
    const parcel kept = common ? *common : parcel_for(rank, size, sent, sent_starts);
    BYWI_TRY(is_shared(ranks) ? start_step(ranks, STEP_EXCHANGE, size) : BYW_OK);
    const parcel place = parcel_for(rank, size, received, received_starts);
    if (kept.size > 0 && place.bytes) {
        memcpy(place.bytes, kept.bytes, (size_t)kept.size);
    }
    if (!is_shared(ranks)) {
        return BYW_OK;
    }
    for (int other = 0; other < ranks->link.rank_count; other++) {
        outbox(ranks)[other] = common ? *common : parcel_for(other, size, sent, sent_starts);
        inbox(ranks)[other] = parcel_for(other, size, received, received_starts);
    }
    return carry_parcels(ranks);
}

byw_status bywi_exchange(const rank_group *ranks, size_t size, const void *sent, const int64_t *sent_starts,
                         void *received, const int64_t *received_starts) {
    return exchange(ranks, size, NULL, sent, sent_starts, received, received_starts);
}

static byw_status count_items(const rank_group *ranks, int64_t count, double *counts, gathering *all) {
    counts[bywi_rank(ranks)] = (double)count;
    BYWI_TRY(bywi_combine(ranks, COMBINE_SUM, bywi_rank_count(ranks), counts));
    for (int other = 0; other < bywi_rank_count(ranks); other++) {
        all->starts[other + 1] = all->count += (int64_t)counts[other];
    }
    return BYW_OK;
}

byw_status bywi_gather(const rank_group *ranks, int64_t count, size_t size, const void *items, gathering *all) {
    *all = (gathering){0};
    double *counts = NULL;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(all->starts, bywi_rank_count(ranks) + 1));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(counts, bywi_rank_count(ranks)));
    const byw_status status = count_items(ranks, count, counts, all);
    free(counts);
    BYWI_TRY(status);
    all->items = bywi_allocate(all->count, size);
    const parcel own = {.bytes = (void *)items, .size = (int64_t)size * count};
    return all->items ? exchange(ranks, size, &own, NULL, NULL, all->items, all->starts) : BYW_ERROR_MEMORY;
}

void bywi_gathering_free(gathering *all) {
    free(all->items);
    free(all->starts);
    *all = (gathering){0};
}
