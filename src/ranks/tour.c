/* In round k, each rank's points go k ranks ahead. */
#include "ranks/tour.h"

#include "base/memory.h"
#include "base/sort.h"

#include <string.h>

typedef struct {
    const rank_group *ranks;
    const tour *plan;
    const travellers *own;
    int32_t *chosen;
    char *outgoing, *incoming; /* the points, and then their records */
    int64_t *sent_starts, *received_starts;
} tour_run;

/* Makes the starts those of `count` items for one rank. */
static void address(const tour_run *run, int rank, int64_t count, int64_t *starts) {
    for (int other = 0; other <= bywi_rank_count(run->ranks); other++) {
        starts[other] = other > rank ? count : 0;
    }
}

static travellers travellers_in(char *block, int64_t count, size_t size) {
    return (travellers){
        .count = count, .points = (const double *)block, .size = size, .records = block + sizeof(double[3]) * count};
}

static travellers pack(const tour_run *run, int host) {
    const travellers *own = run->own;
    int64_t count = 0;
    for (int64_t i = 0; i < own->count; i++) {
        if (!run->plan->visits || run->plan->visits(run->plan->context, i, host)) {
            run->chosen[count++] = (int32_t)i;
        }
    }
    const travellers packed = travellers_in(run->outgoing, count, own->size);
    bywi_pick_items(count, run->chosen, sizeof(double[3]), own->points, run->outgoing, 1);
    bywi_pick_items(count, run->chosen, own->size, own->records, packed.records, 1);
    return packed;
}

static byw_status run_round(tour_run *run, int host, int guest) {
    const size_t size = run->own->size;
    const size_t with_point = sizeof(double[3]) + size;
    const travellers packed = pack(run, host);
    int64_t count = 0;
    address(run, host, 1, run->sent_starts);
    address(run, guest, 1, run->received_starts);
    BYWI_TRY(bywi_exchange(run->ranks, sizeof count, &packed.count, run->sent_starts, &count, run->received_starts));
    address(run, host, packed.count, run->sent_starts);
    address(run, guest, count, run->received_starts);
    BYWI_TRY(BYWI_RESIZE(run->incoming, 0, (int64_t)with_point * count));
    BYWI_TRY(
        bywi_exchange(run->ranks, with_point, run->outgoing, run->sent_starts, run->incoming, run->received_starts));
    const travellers guests = travellers_in(run->incoming, count, size);
    BYWI_TRY(run->plan->serve(run->plan->context, guest, &guests));
    BYWI_TRY(bywi_exchange(run->ranks, size, guests.records, run->received_starts, packed.records, run->sent_starts));
    for (int64_t i = 0; i < packed.count; i++) {
        memcpy((char *)run->own->records + size * run->chosen[i], (char *)packed.records + size * i, size);
    }
    return BYW_OK;
}

static byw_status run_rounds(tour_run *run) {
    const int rank = bywi_rank(run->ranks);
    const int count = bywi_rank_count(run->ranks);
    BYWI_TRY(BYWI_ALLOCATE(run->chosen, run->own->count));
    BYWI_TRY(BYWI_ALLOCATE(run->outgoing, (int64_t)(sizeof(double[3]) + run->own->size) * run->own->count));
    BYWI_TRY(BYWI_ALLOCATE(run->sent_starts, count + 1));
    BYWI_TRY(BYWI_ALLOCATE(run->received_starts, count + 1));
    for (int ahead = 1; ahead < count; ahead++) {
        BYWI_TRY(run_round(run, (rank + ahead) % count, (rank + count - ahead) % count));
    }
    return BYW_OK;
}

byw_status bywi_run_tour(const rank_group *ranks, const tour *plan, const travellers *own) {
    tour_run run = {.ranks = ranks, .plan = plan, .own = own};
    const byw_status status = is_shared(ranks) ? run_rounds(&run) : BYW_OK;
    free(run.chosen);
    free(run.outgoing);
    free(run.incoming);
    free(run.sent_starts);
    free(run.received_starts);
    return status;
}
