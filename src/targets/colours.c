/* Each large body in turn takes the lowest colour that none of the bodies it shares a target with has. */
#include "targets/colours.h"

#include "base/memory.h"
#include "base/sort.h"

typedef struct {
    gathering pairs;
    int32_t *order;
    int32_t *barred_for; /* by colour */
} colouring;

static byw_status colour(const byw_quadrature *quadrature, colouring *job, int32_t *colours, int *count) {
    const uint64_t *pair = job->pairs.items;
    const uint64_t *end = pair + job->pairs.count;
    BYWI_TRY(BYWI_ALLOCATE(job->order, job->pairs.count));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->barred_for, quadrature->body_count));
    BYWI_TRY(bywi_sort_keys(job->pairs.count, job->pairs.items, job->order, 1));
    *count = 0;
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        for (; pair < end && *pair < body_pair(0, body + 1); pair++) {
            job->barred_for[colours[(uint32_t)*pair]] = body + 1;
        }
        colours[body] = is_summed_by_itself(quadrature, body) ? NO_COLOUR : 0;
        while (colours[body] != NO_COLOUR && job->barred_for[colours[body]] == body + 1) {
            colours[body]++;
        }
        *count = (int)max_int64(*count, colours[body] + 1);
    }
    return BYW_OK;
}

byw_status bywi_colour_bodies(const byw_quadrature *quadrature, const key_set *pairs, int32_t *colours, int *count) {
    colouring job = {0};
    byw_status status = bywi_gather(quadrature->ranks, pairs->count, sizeof *pairs->keys, pairs->keys, &job.pairs);
    status = status == BYW_OK ? colour(quadrature, &job, colours, count) : status;
    bywi_gathering_free(&job.pairs);
    free(job.order);
    free(job.barred_for);
    return status;
}
