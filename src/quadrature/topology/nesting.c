/* Which bodies are the walls of cavities, and which body lies within which. */
#include "quadrature/topology/nesting.h"

#include "base/box_tree.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "ranks/rows.h"

#include <string.h>

enum { PROBES = 8 };

/* In spacings: from this far, the plain sum gives a sheet's solid angle well enough to tell its sides apart. */
#define CLEAR_DISTANCE 2.0

/* Two bodies of which one may lie within the other. Sheets never cross, so any node of the inner one tells. They may
 * almost touch, so the clearest of a few decides. */
typedef struct {
    int32_t inner, outer;
    /* Positive for a probe within the outer one. The magnitude is its distance in spacings, up to CLEAR_DISTANCE. */
    double depth;
} pairing;

/* Of the outer body's nodes within CLEAR_DISTANCE of a probe. */
typedef struct {
    double minus_distance; /* -INFINITY if there is none */
    double height;         /* of the probe above it, in spacings */
} nearest_node;

/* All ranks have the same pairs and probes, and each sums over its own nodes. */
typedef struct {
    const byw_quadrature *quadrature;
    box_tree tree;
    double (*probes)[PROBES][3]; /* for each body */
    int probe;                   /* that is being tried */
    int64_t pair_count;          /* that are undecided */
    pairing *pairs;
    double *solid_angles;  /* for each pair */
    nearest_node *nearest; /* for each pair */
} nesting;

/* With a margin for the surface between the nodes. */
static bounds box_of_body(const void *quadrature, int64_t body) {
    const body_extent *extent = &((const byw_quadrature *)quadrature)->body_extents[body];
    bounds box = extent->box;
    for (int k = 0; k < 3; k++) {
        box.lower[k] -= extent->spacing;
        box.upper[k] += extent->spacing;
    }
    return box;
}

/* Any body is smaller than NO_BODY. */
static bool is_smaller(const byw_quadrature *quadrature, int32_t body, int32_t other) {
    return other == NO_BODY || fabs(quadrature->body_volumes[body]) < fabs(quadrature->body_volumes[other]);
}

/* The rank that has most of a body's nodes gives its probes. */
static byw_status choose_probes(nesting *job) {
    const byw_quadrature *quadrature = job->quadrature;
    const int64_t count = quadrature->body_count, *starts = quadrature->body_starts;
    const int rank = bywi_rank(quadrature->ranks);
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->probes, count));
    struct {
        double nodes, rank;
    } *bids = NULL;
    BYWI_TRY(BYWI_ALLOCATE(bids, count));
    for (int32_t body = 0; body < count; body++) {
        bids[body].nodes = (double)(starts[body + 1] - starts[body]);
        bids[body].rank = rank;
    }
    const byw_status status = bywi_take_largest_rows(quadrature->ranks, count, sizeof *bids, bids);
    for (int32_t body = 0; status == BYW_OK && body < count; body++) {
        for (int probe = 0; bids[body].rank == rank && probe < PROBES; probe++) {
            const int64_t node = starts[body] + (starts[body + 1] - starts[body]) * probe / PROBES;
            memcpy(job->probes[body][probe], quadrature->points + 3 * node, sizeof job->probes[body][probe]);
        }
    }
    free(bids);
    BYWI_TRY(status);
    return bywi_combine(quadrature->ranks, COMBINE_SUM, count * PROBES * 3, job->probes[0][0]);
}

/* The next body that might be the parent, or -1. Solids and cavities alternate, and a cavity lies in its own member. */
static int32_t next_candidate(const nesting *job, int32_t body, int64_t *cursor) {
    const byw_quadrature *quadrature = job->quadrature;
    const body_place *places = quadrature->body_places;
    const bounds point = bounds_of_points(1, job->probes[body][0]);
    for (;;) {
        const int32_t other = bywi_box_tree_next(&job->tree, &point, cursor);
        if (other < 0 ||
            (places[other].is_cavity != places[body].is_cavity && is_smaller(quadrature, body, other) &&
             (places[other].is_cavity || quadrature->body_members[other] == quadrature->body_members[body]))) {
            return other;
        }
    }
}

/* A cavity must have a parent, so its largest candidate needs no test. That spares a porous body a sum over all its
 * nodes for each pore. Every other candidate makes a pair. With NULL they are only counted. */
static int64_t list_pairs(const nesting *job, pairing *pairs) {
    const byw_quadrature *quadrature = job->quadrature;
    int64_t count = 0;
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        int32_t parent = NO_BODY;
        int64_t cursor = quadrature->body_places[body].is_cavity;
        for (int32_t other = 0; (other = next_candidate(job, body, &cursor)) >= 0;) {
            parent = parent == NO_BODY || is_smaller(quadrature, parent, other) ? other : parent;
        }
        quadrature->body_places[body].parent = parent;
        cursor = 1;
        for (int32_t other = 0; (other = next_candidate(job, body, &cursor)) >= 0;) {
            if (pairs && is_smaller(quadrature, other, parent)) {
                pairs[count] = (pairing){.inner = body, .outer = other};
            }
            count += is_smaller(quadrature, other, parent);
        }
    }
    return count;
}

static void probe_pairs(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const nesting *job = context;
    const byw_quadrature *quadrature = job->quadrature;
    for (int64_t i = first; i < last; i++) {
        const double *point = job->probes[job->pairs[i].inner][job->probe];
        const int64_t *range = quadrature->body_starts + job->pairs[i].outer;
        double solid_angle = 0;
        nearest_node nearest = {.minus_distance = -INFINITY};
        for (int64_t node = range[0]; node < range[1]; node++) {
            double r[3];
            subtract3(point, quadrature->points + 3 * node, r);
            const double distance = norm3(r);
            const double along_normal = dot3(r, quadrature->normals + 3 * node);
            const double spacing = node_spacing(quadrature, node);
            if (distance >= CLEAR_DISTANCE * spacing) {
                solid_angle += quadrature->weights[node] / (distance * distance) * (along_normal / distance);
            } else if (-distance > nearest.minus_distance) {
                nearest = (nearest_node){.minus_distance = -distance, .height = along_normal / spacing};
            }
        }
        job->solid_angles[i] = solid_angle;
        job->nearest[i] = nearest;
    }
}

/* Keeps only the pairs that the latest probe leaves undecided. The parent is the smallest body around. */
static void decide_pairs(nesting *job) {
    body_place *places = job->quadrature->body_places;
    int64_t kept = 0;
    for (int64_t i = 0; i < job->pair_count; i++) {
        pairing pair = job->pairs[i];
        double depth = fabs(job->solid_angles[i]) > 2 * PI ? CLEAR_DISTANCE : -CLEAR_DISTANCE;
        if (job->nearest[i].minus_distance > -INFINITY) {
            depth = places[pair.outer].is_cavity ? job->nearest[i].height : -job->nearest[i].height;
        }
        pair.depth = fabs(depth) > fabs(pair.depth) ? depth : pair.depth;
        if (fabs(pair.depth) < CLEAR_DISTANCE && job->probe + 1 < PROBES) {
            job->pairs[kept++] = pair;
        } else if (pair.depth > 0 && is_smaller(job->quadrature, pair.outer, places[pair.inner].parent)) {
            places[pair.inner].parent = pair.outer;
        }
    }
    job->pair_count = kept;
}

static byw_status find_parents(nesting *job, int threads) {
    const byw_quadrature *quadrature = job->quadrature;
    BYWI_TRY(bywi_box_tree_build(quadrature->body_count, box_of_body, quadrature, threads, &job->tree));
    BYWI_TRY(choose_probes(job));
    BYWI_TRY(BYWI_ALLOCATE(job->pairs, list_pairs(job, NULL)));
    job->pair_count = list_pairs(job, job->pairs);
    BYWI_TRY(BYWI_ALLOCATE(job->solid_angles, job->pair_count));
    BYWI_TRY(BYWI_ALLOCATE(job->nearest, job->pair_count));
    for (; job->pair_count > 0; job->probe++) {
        bywi_for_chunks(threads, job->pair_count, 1, probe_pairs, job);
        BYWI_TRY(bywi_combine(quadrature->ranks, COMBINE_SUM, job->pair_count, job->solid_angles));
        BYWI_TRY(bywi_take_largest_rows(quadrature->ranks, job->pair_count, sizeof *job->nearest, job->nearest));
        decide_pairs(job);
    }
    return BYW_OK;
}

byw_status bywi_find_nesting(byw_quadrature *quadrature, int threads) {
    const int32_t count = quadrature->body_count, *members = quadrature->body_members;
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_places, count));
    /* A member of one sheet is a solid, and without a cavity nothing lies within anything. */
    bool has_cavities = false;
    for (int32_t body = 0; body < count; body++) {
        const bool has_company = (body > 0 && members[body - 1] == members[body]) ||
                                 (body + 1 < count && members[body + 1] == members[body]);
        quadrature->body_places[body] =
            (body_place){.parent = NO_BODY, .is_cavity = has_company && quadrature->body_volumes[body] < 0};
        has_cavities |= quadrature->body_places[body].is_cavity;
    }
    nesting job = {.quadrature = quadrature};
    const byw_status status = has_cavities ? find_parents(&job, threads) : BYW_OK;
    bywi_box_tree_free(&job.tree);
    free(job.probes);
    free(job.pairs);
    free(job.solid_angles);
    free(job.nearest);
    return status;
}
