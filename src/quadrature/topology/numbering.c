/* Ranks the bodies, and reorders the roots. To keep numbers, each body claims that of the nearest earlier node that
 * faces its way, and the largest claimant gets it. */
#include "quadrature/topology/numbering.h"

#include "base/box_tree.h"
#include "base/memory.h"

#include <string.h>

enum { RUN_NODES = 32 };

typedef struct {
    int32_t first, size; /* in the order of the roots */
    int32_t claim;       /* an earlier body, counted from the level set's first; or NO_BODY */
} claimant;

typedef struct {
    const node_range *earlier;
    box_tree runs;
    int32_t first_body;
    claimant *bodies;
    int32_t *winners; /* for each earlier body */
    bounds *boxes;
    uint64_t *ranks; /* for each body, and as many again as scratch */
    int32_t *by_rank, *order;
} renumbering;

static bounds box_of_run(const void *context, int64_t run) {
    const node_range *earlier = context;
    const int64_t first = earlier->first + run * RUN_NODES;
    bounds box = empty_bounds();
    for (int64_t node = first; node < min_int64(first + RUN_NODES, earlier->end); node++) {
        const double *point = earlier->quadrature->points + 3 * node;
        const double reach = 2 * lattice_spacing(earlier->quadrature, node);
        widen_bounds(&box, (const double[]){point[0] - reach, point[1] - reach, point[2] - reach},
                     (const double[]){point[0] + reach, point[1] + reach, point[2] + reach});
    }
    return box;
}

static int32_t claim_of(const renumbering *job, const root *each) {
    const byw_quadrature *old = job->earlier->quadrature;
    const bounds point = bounds_of_points(1, each->point);
    int32_t claim = NO_BODY;
    double least = INFINITY;
    int64_t cursor = 1;
    for (int32_t run = 0; (run = bywi_box_tree_next(&job->runs, &point, &cursor)) >= 0;) {
        const int64_t first = job->earlier->first + (int64_t)run * RUN_NODES;
        for (int64_t node = first; node < min_int64(first + RUN_NODES, job->earlier->end); node++) {
            const double distance = sqrt(squared_distance3(each->point, old->points + 3 * node)) +
                                    (1 - dot3(each->normal, old->normals + 3 * node)) * lattice_spacing(old, node);
            if (distance < least) {
                least = distance;
                claim = old->bodies[node] - job->first_body;
            }
        }
    }
    return claim;
}

static void rank_by_claims(const renumbering *job, const sheets *found, int32_t earlier_count) {
    for (int32_t old = 0; old < earlier_count; old++) {
        job->winners[old] = NO_BODY;
    }
    for (int32_t body = 0; body < found->body_count; body++) {
        claimant *own = &job->bodies[body];
        own->claim = claim_of(job, &found->roots[found->order[own->first + own->size / 2]]);
        if (own->claim != NO_BODY) {
            int32_t *winner = &job->winners[own->claim];
            *winner = *winner == NO_BODY || own->size > job->bodies[*winner].size ? body : *winner;
        }
    }
    for (int32_t body = 0; body < found->body_count; body++) {
        const int32_t claim = job->bodies[body].claim;
        job->ranks[body] = (uint64_t)(claim != NO_BODY && job->winners[claim] == body ? claim : earlier_count);
    }
}

static byw_status rank_as_earlier(renumbering *job, int threads, const sheets *found) {
    const node_range *earlier = job->earlier;
    const int32_t *old_bodies = earlier->quadrature->bodies;
    int32_t last_body = job->first_body = old_bodies[earlier->first];
    for (int64_t node = earlier->first; node < earlier->end; node++) {
        job->first_body = (int32_t)min_int64(job->first_body, old_bodies[node]);
        last_body = (int32_t)max_int64(last_body, old_bodies[node]);
    }
    const int32_t earlier_count = last_body - job->first_body + 1;
    const int64_t runs = (earlier->end - earlier->first + RUN_NODES - 1) / RUN_NODES;
    BYWI_TRY(bywi_box_tree_build(runs, box_of_run, earlier, threads, &job->runs));
    BYWI_TRY(BYWI_ALLOCATE(job->winners, earlier_count));
    rank_by_claims(job, found, earlier_count);
    return BYW_OK;
}

static double longest_side(const bounds *box) {
    return larger(larger(box->upper[0] - box->lower[0], box->upper[1] - box->lower[1]), box->upper[2] - box->lower[2]);
}

/* The nodes miss a body's lowest point by a little, so bodies that start at about the same place tie on that axis. */
static byw_status rank_along(const renumbering *job, int32_t count, int axis) {
    const double tie = 0.05; /* of the smaller body's size */
    bounds all = empty_bounds();
    for (int32_t body = 0; body < count; body++) {
        widen_bounds(&all, job->boxes[body].lower, job->boxes[body].upper);
    }
    uint64_t *keys = job->ranks + count;
    for (int32_t body = 0; body < count; body++) {
        keys[body] = (uint64_t)((job->boxes[body].lower[axis] - all.lower[axis]) / longest_side(&all) * 0x1p52);
    }
    BYWI_TRY(bywi_sort_keys(count, keys, job->by_rank, 1));
    for (int32_t place = 0, first = 0; place < count; place++) {
        const bounds *own = &job->boxes[job->by_rank[place]];
        const bounds *tied = &job->boxes[job->by_rank[first]];
        first =
            own->lower[axis] - tied->lower[axis] > tie * smaller(longest_side(own), longest_side(tied)) ? place : first;
        uint64_t *rank = &job->ranks[job->by_rank[place]];
        *rank = *rank * (uint64_t)count + (uint64_t)first;
    }
    return BYW_OK;
}

static byw_status rank_by_place(renumbering *job, const sheets *found) {
    BYWI_TRY(BYWI_ALLOCATE(job->boxes, found->body_count));
    for (int32_t body = 0; body < found->body_count; body++) {
        const claimant *own = &job->bodies[body];
        job->boxes[body] = empty_bounds();
        for (int32_t i = own->first; i < own->first + own->size; i++) {
            widen_bounds(&job->boxes[body], found->roots[found->order[i]].point, found->roots[found->order[i]].point);
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        BYWI_TRY(rank_along(job, found->body_count, axis));
    }
    return BYW_OK;
}

static byw_status renumber(renumbering *job, int threads, sheets *found) {
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->bodies, found->body_count));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->ranks, 2 * (int64_t)found->body_count));
    BYWI_TRY(BYWI_ALLOCATE(job->by_rank, found->body_count));
    BYWI_TRY(BYWI_ALLOCATE(job->order, found->count));
    for (int64_t i = found->count - 1; i >= 0; i--) {
        claimant *body = &job->bodies[found->roots[found->order[i]].body];
        body->first = (int32_t)i;
        body->size++;
    }
    BYWI_TRY(job->earlier ? rank_as_earlier(job, threads, found) : rank_by_place(job, found));
    BYWI_TRY(bywi_sort_keys(found->body_count, job->ranks, job->by_rank, 1));
    int64_t placed = 0;
    for (int32_t body = 0; body < found->body_count; body++) {
        const claimant *own = &job->bodies[job->by_rank[body]];
        for (int32_t i = own->first; i < own->first + own->size; i++) {
            found->roots[found->order[i]].body = body;
            job->order[placed++] = found->order[i];
        }
    }
    memcpy(found->order, job->order, (size_t)placed * sizeof *job->order);
    return BYW_OK;
}

byw_status bywi_number_bodies(const node_range *earlier, int threads, sheets *found) {
    if (found->body_count < 2 || (earlier && earlier->end == earlier->first)) {
        return BYW_OK;
    }
    renumbering job = {.earlier = earlier};
    const byw_status status = renumber(&job, threads, found);
    bywi_box_tree_free(&job.runs);
    free(job.bodies);
    free(job.winners);
    free(job.boxes);
    free(job.ranks);
    free(job.by_rank);
    free(job.order);
    return status;
}
