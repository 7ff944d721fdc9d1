/* Counts through the runs of all ranks, in the order that their roots would have on one. */
#include "quadrature/topology/census.h"

#include "base/memory.h"

#include <string.h>

/* One rank's roots of one body and level. */
typedef struct {
    int32_t body, level;
    int32_t first, size; /* in its order */
} root_run;

typedef struct {
    root_run *own;
    gathering all;
    int64_t *before; /* for each body, the roots that are still to come before the chosen one */
} counting;

static int32_t end_of_run(const sheets *found, int32_t first) {
    const root *head = &found->roots[found->order[first]];
    int64_t last = first;
    for (int64_t end = found->count; end - last > 1;) {
        const int64_t middle = (last + end) / 2;
        const root *other = &found->roots[found->order[middle]];
        *(other->body == head->body && other->level == head->level ? &last : &end) = middle;
    }
    return (int32_t)last + 1;
}

static byw_status gather_runs(const rank_group *ranks, const sheets *found, counting *job) {
    BYWI_TRY(BYWI_ALLOCATE(job->own, (int64_t)found->body_count * found->level_count));
    int64_t count = 0;
    for (int32_t first = 0; first < found->count; first += job->own[count++].size) {
        const root *head = &found->roots[found->order[first]];
        job->own[count] = (root_run){
            .body = head->body, .level = head->level, .first = first, .size = end_of_run(found, first) - first};
    }
    return bywi_gather(ranks, count, sizeof *job->own, job->own, &job->all);
}

static byw_status count_roots(const rank_group *ranks, const sheets *found, double fraction, counting *job,
                              body_census *bodies) {
    BYWI_TRY(gather_runs(ranks, found, job));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->before, found->body_count));
    const root_run *runs = job->all.items;
    const int64_t *own = job->all.starts + bywi_rank(ranks);
    for (int64_t i = 0; i < job->all.count; i++) {
        job->before[runs[i].body] += runs[i].size;
        bodies[runs[i].body].size += i >= own[0] && i < own[1] ? runs[i].size : 0;
    }
    for (int32_t body = 0; body < found->body_count; body++) {
        job->before[body] = (int64_t)(fraction * (double)job->before[body]);
    }
    for (int level = 0; level < found->level_count; level++) {
        for (int64_t i = 0; i < job->all.count; i++) {
            if (runs[i].level != level) {
                continue;
            }
            int64_t *before = &job->before[runs[i].body];
            if (i >= own[0] && i < own[1] && *before >= 0 && *before < runs[i].size) {
                const root *chosen = &found->roots[found->order[runs[i].first + *before]];
                memcpy(bodies[runs[i].body].point, chosen->point, sizeof chosen->point);
                memcpy(bodies[runs[i].body].normal, chosen->normal, sizeof chosen->normal);
            }
            *before -= runs[i].size;
        }
    }
    const int64_t width = sizeof *bodies / sizeof(double);
    return bywi_combine(ranks, COMBINE_SUM, width * found->body_count, (double *)bodies);
}

byw_status bywi_take_census(const rank_group *ranks, const sheets *found, double fraction, body_census **bodies) {
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(*bodies, found->body_count));
    counting job = {0};
    const byw_status status = count_roots(ranks, found, fraction, &job, *bodies);
    free(job.own);
    bywi_gathering_free(&job.all);
    free(job.before);
    return status;
}
