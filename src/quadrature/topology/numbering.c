/* Orders the bodies, and with them the roots. To keep numbers, each body claims that of the nearest earlier node that
 * faces its way, and the largest claimant gets it. */
#include "quadrature/topology/numbering.h"

#include "base/box_tree.h"
#include "base/memory.h"
#include "quadrature/topology/census.h"

#include <string.h>

enum { RUN_NODES = 32 };
/* How far an earlier node can be claimed, in its spacings. */
#define CLAIM_REACH 4.0

/* Of this rank's roots, in their order. */
typedef struct {
    int32_t first, size;
} body_run;

typedef struct {
    const node_range *earlier;
    const byw_options *options;
    box_tree runs;
    body_run *bodies;
    body_census *census;
    /* For each body, the earlier one that it claims, or infinity; and how far that is, on this rank and on any. */
    double *claims, *distances, *least_distances;
    int32_t *winners; /* for each earlier body, counted from the first that is claimed */
    bounds *boxes;
    uint64_t *keys; /* for each body, and as many again as scratch */
    int32_t *by_key, *order;
} renumbering;

static bounds box_of_run(const void *context, int64_t run) {
    const node_range *earlier = context;
    const int64_t first = earlier->first + run * RUN_NODES;
    bounds box = empty_bounds();
    for (int64_t node = first; node < min_int64(first + RUN_NODES, earlier->end); node++) {
        const double *point = earlier->quadrature->points + 3 * node;
        const double reach = CLAIM_REACH * lattice_spacing(earlier->quadrature, node);
        widen_bounds(&box, (const double[]){point[0] - reach, point[1] - reach, point[2] - reach},
                     (const double[]){point[0] + reach, point[1] + reach, point[2] + reach});
    }
    return box;
}

/* The outcome depends neither on the runs nor on the order of the nodes, which change with the number of ranks. */
static void claim_own_nodes(const renumbering *job, int32_t body) {
    const byw_quadrature *old = job->earlier->quadrature;
    const body_census *each = &job->census[body];
    const bounds point = bounds_of_points(1, each->point);
    double claim = INFINITY, least = INFINITY;
    int64_t cursor = 1;
    for (int32_t run = 0; (run = bywi_box_tree_next(&job->runs, &point, &cursor)) >= 0;) {
        const int64_t first = job->earlier->first + (int64_t)run * RUN_NODES;
        for (int64_t node = first; node < min_int64(first + RUN_NODES, job->earlier->end); node++) {
            const double spacing = lattice_spacing(old, node);
            const bounds reach = bounds_around(old->points + 3 * node, CLAIM_REACH * spacing);
            const double distance = sqrt(squared_distance3(each->point, old->points + 3 * node)) +
                                    (1 - dot3(each->normal, old->normals + 3 * node)) * spacing;
            if ((distance < least || (distance == least && old->bodies[node] < claim)) &&
                bounds_meet(&reach, each->point, each->point)) {
                least = distance;
                claim = old->bodies[node];
            }
        }
    }
    job->claims[body] = claim;
    job->distances[body] = job->least_distances[body] = least;
}

static byw_status find_claims(renumbering *job, const sheets *found) {
    const rank_group *ranks = job->options->ranks;
    const int32_t count = found->body_count;
    const int64_t runs = (job->earlier->end - job->earlier->first + RUN_NODES - 1) / RUN_NODES;
    BYWI_TRY(bywi_take_census(ranks, found, 0.5, &job->census));
    BYWI_TRY(bywi_box_tree_build(runs, box_of_run, job->earlier, job->options->threads, &job->runs));
    BYWI_TRY(BYWI_ALLOCATE(job->claims, count));
    BYWI_TRY(BYWI_ALLOCATE(job->distances, count));
    BYWI_TRY(BYWI_ALLOCATE(job->least_distances, count));
    for (int32_t body = 0; body < count; body++) {
        claim_own_nodes(job, body);
    }
    BYWI_TRY(bywi_combine(ranks, COMBINE_LEAST, count, job->least_distances));
    for (int32_t body = 0; body < count; body++) {
        job->claims[body] = job->distances[body] == job->least_distances[body] ? job->claims[body] : INFINITY;
    }
    return bywi_combine(ranks, COMBINE_LEAST, count, job->claims);
}

static byw_status order_as_earlier(renumbering *job, const sheets *found) {
    BYWI_TRY(find_claims(job, found));
    double first = INFINITY, last = 0;
    for (int32_t body = 0; body < found->body_count; body++) {
        first = smaller(first, job->claims[body]);
        last = larger(last, job->claims[body] < INFINITY ? job->claims[body] : 0);
    }
    const int32_t earlier_count = first < INFINITY ? (int32_t)(last - first) + 1 : 0;
    BYWI_TRY(BYWI_ALLOCATE(job->winners, earlier_count));
    for (int32_t old = 0; old < earlier_count; old++) {
        job->winners[old] = NO_BODY;
    }
    for (int32_t body = 0; body < found->body_count; body++) {
        job->keys[body] = (uint64_t)earlier_count;
        if (job->claims[body] < INFINITY) {
            int32_t *winner = &job->winners[(int32_t)(job->claims[body] - first)];
            *winner = *winner == NO_BODY || job->census[body].size > job->census[*winner].size ? body : *winner;
        }
    }
    for (int32_t old = 0; old < earlier_count; old++) {
        if (job->winners[old] != NO_BODY) {
            job->keys[job->winners[old]] = (uint64_t)old;
        }
    }
    return BYW_OK;
}

static double longest_side(const bounds *box) {
    return larger(larger(box->upper[0] - box->lower[0], box->upper[1] - box->lower[1]), box->upper[2] - box->lower[2]);
}

/* The nodes miss a body's lowest point by a little, so bodies that start at about the same place tie on that axis. */
static byw_status order_along(const renumbering *job, int32_t count, int axis) {
    const double tie = 0.05; /* of the smaller body's size */
    bounds all = empty_bounds();
    for (int32_t body = 0; body < count; body++) {
        widen_bounds(&all, job->boxes[body].lower, job->boxes[body].upper);
    }
    uint64_t *keys = job->keys + count;
    for (int32_t body = 0; body < count; body++) {
        keys[body] = (uint64_t)((job->boxes[body].lower[axis] - all.lower[axis]) / longest_side(&all) * 0x1p52);
    }
    BYWI_TRY(bywi_sort_keys(count, keys, job->by_key, 1));
    for (int32_t place = 0, first = 0; place < count; place++) {
        const bounds *own = &job->boxes[job->by_key[place]];
        const bounds *tied = &job->boxes[job->by_key[first]];
        first =
            own->lower[axis] - tied->lower[axis] > tie * smaller(longest_side(own), longest_side(tied)) ? place : first;
        uint64_t *key = &job->keys[job->by_key[place]];
        *key = *key * (uint64_t)count + (uint64_t)first;
    }
    return BYW_OK;
}

/* With the upper corners mirrored, one combination finds both. */
static void mirror_upper_corners(int32_t count, bounds *boxes) {
    for (int64_t i = 0; i < 3 * (int64_t)count; i++) {
        boxes[i / 3].upper[i % 3] *= -1;
    }
}

static byw_status order_by_place(renumbering *job, const sheets *found) {
    BYWI_TRY(BYWI_ALLOCATE(job->boxes, found->body_count));
    for (int32_t body = 0; body < found->body_count; body++) {
        const body_run *own = &job->bodies[body];
        job->boxes[body] = empty_bounds();
        for (int32_t i = own->first; i < own->first + own->size; i++) {
            widen_bounds(&job->boxes[body], found->roots[found->order[i]].point, found->roots[found->order[i]].point);
        }
    }
    mirror_upper_corners(found->body_count, job->boxes);
    BYWI_TRY(bywi_combine(job->options->ranks, COMBINE_LEAST, 6 * (int64_t)found->body_count, (double *)job->boxes));
    mirror_upper_corners(found->body_count, job->boxes);
    for (int axis = 0; axis < 3; axis++) {
        BYWI_TRY(order_along(job, found->body_count, axis));
    }
    return BYW_OK;
}

static byw_status renumber(renumbering *job, sheets *found) {
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->bodies, found->body_count));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->keys, 2 * (int64_t)found->body_count));
    BYWI_TRY(BYWI_ALLOCATE(job->by_key, found->body_count));
    BYWI_TRY(BYWI_ALLOCATE(job->order, found->count));
    for (int64_t i = found->count - 1; i >= 0; i--) {
        body_run *body = &job->bodies[found->roots[found->order[i]].body];
        body->first = (int32_t)i;
        body->size++;
    }
    BYWI_TRY(job->earlier ? order_as_earlier(job, found) : order_by_place(job, found));
    BYWI_TRY(bywi_sort_keys(found->body_count, job->keys, job->by_key, 1));
    int64_t placed = 0;
    for (int32_t body = 0; body < found->body_count; body++) {
        const body_run *own = &job->bodies[job->by_key[body]];
        for (int32_t i = own->first; i < own->first + own->size; i++) {
            found->roots[found->order[i]].body = body;
            job->order[placed++] = found->order[i];
        }
    }
    memcpy(found->order, job->order, (size_t)placed * sizeof *job->order);
    return BYW_OK;
}

byw_status bywi_number_bodies(const node_range *earlier, const byw_options *options, sheets *found) {
    if (found->body_count < 2) {
        return BYW_OK;
    }
    renumbering job = {.earlier = earlier, .options = options};
    const byw_status status = renumber(&job, found);
    bywi_box_tree_free(&job.runs);
    free(job.bodies);
    free(job.census);
    free(job.claims);
    free(job.distances);
    free(job.least_distances);
    free(job.winners);
    free(job.boxes);
    free(job.keys);
    free(job.by_key);
    free(job.order);
    return status;
}
