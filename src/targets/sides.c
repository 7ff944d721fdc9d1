/* A contact knows its side exactly. A body that is out of reach is several spacings away, and then its nearest node
 * tells, on whichever rank that is. */
#include "targets/sides.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "sum/direct/nearest.h"

typedef struct {
    double distance; /* from the nearest body so far */
    body_side place;
} sighting;

typedef struct {
    const target_set *targets;
    const travellers *points;
} side_search;

static sighting sighting_at(int32_t body, double signed_distance) {
    return (sighting){.distance = fabs(signed_distance),
                      .place = {.body = body, .side = (signed_distance > 0) - (signed_distance < 0)}};
}

static void search_points(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const side_search *search = context;
    const source_set *sources = search->targets->sources;
    const nearest_loops *loops = nearest_loops_for(sources->kernel->set);
    for (int64_t at = first; at < last; at += loops->lanes) {
        const int used = (int)min_int64(loops->lanes, last - at);
        const double *points = search->points->points + 3 * at;
        sighting *seen = (sighting *)search->points->records + at;
        int32_t nearest[MAX_LANES];
        bool more = false;
        (void)loops->find(&sources->tree, NULL, used, points, 4 * MAX_TARGET_DISTANCE, -1, nearest, &more);
        for (int lane = 0; lane < used && nearest[lane] >= 0; lane++) {
            double offset[3];
            subtract3(points + 3 * lane, sources->tree.points + 3 * (int64_t)nearest[lane], offset);
            if (norm3(offset) < seen[lane].distance) {
                seen[lane] = sighting_at(source_body(sources, nearest[lane]),
                                         copysign(norm3(offset), dot3(offset, source_normal(sources, nearest[lane]))));
            }
        }
    }
}

static byw_status search_sources(const void *context, const travellers *points) {
    side_search search = {.targets = context, .points = points};
    bywi_for_chunks(search.targets->options->threads, points->count, 256, search_points, &search);
    return BYW_OK;
}

static body_side side_of(const target_set *targets, int64_t target, sighting seen) {
    const contact *const first = targets->contacts.items + targets->contacts.starts[target];
    const contact *const end = targets->contacts.items + targets->contacts.starts[target + 1];
    for (const contact *item = first; item < end; item++) {
        if (source_body(targets->sources, item->seed) == seen.place.body) {
            seen = sighting_at(seen.place.body, item->distance);
        }
    }
    for (const contact *item = first; item < end; item++) {
        if (fabs(item->distance) < seen.distance) {
            seen = sighting_at(source_body(targets->sources, item->seed), item->distance);
        }
    }
    return seen.place;
}

static byw_status find_sides(const target_set *targets, sighting *seen, body_side *found) {
    const octree *tree = targets->tree;
    const travellers own = {.count = tree->count, .points = tree->points, .size = sizeof *seen, .records = seen};
    for (int64_t target = 0; target < tree->count; target++) {
        seen[target] = (sighting){.distance = INFINITY};
    }
    BYWI_TRY(search_sources(targets, &own));
    BYWI_TRY(bywi_tour_nearer_ranks(&targets->sources->share, &own, search_sources, targets));
    for (int64_t target = 0; target < tree->count; target++) {
        found[tree->order[target]] = side_of(targets, target, seen[target]);
    }
    return BYW_OK;
}

byw_status bywi_find_sides(const target_set *targets, body_side *found) {
    sighting *seen = NULL;
    BYWI_TRY(BYWI_ALLOCATE(seen, targets->tree->count));
    target_results results = {.size = sizeof *found, .sets = 1, .own = found};
    byw_status status = bywi_results_open(targets, &results);
    status = status == BYW_OK ? find_sides(targets, seen, results.served) : status;
    free(seen);
    return bywi_results_close(targets, &results, status);
}
