/* Covers the sources that a rank does not hold with the largest cells that are clear of its territory. */
#include "sum/shared/share.h"

#include "base/memory.h"

typedef struct {
    source_share *share;
    const octree *tree;
    int rank;
    int64_t count, capacity;
} far_listing;

/* The cell's ghosts start at *next, which moves past them. */
static byw_status list_far_cells(far_listing *job, int level, int32_t at, const int32_t **next, const int32_t *end) {
    const tree_cell *cell = &job->tree->cells[at];
    const int32_t size = points_in_cell(job->tree, at);
    if (end - *next >= size && (*next)[size - 1] == cell->last_point - 1) {
        *next += size;
        return BYW_OK;
    }
    const bounds surroundings = bywi_cell_surroundings(job->tree, level, at);
    if (level < SOURCE_LEVEL || (*next < end && **next < cell->last_point) ||
        bywi_meets_territory(&job->share->map, &surroundings, job->rank)) {
        for (int32_t child = cell[0].first_child; child < cell[1].first_child; child++) {
            BYWI_TRY(list_far_cells(job, level + 1, child, next, end));
        }
        return BYW_OK;
    }
    if (job->count == job->capacity) {
        BYWI_TRY(BYWI_RESIZE(job->share->far_cells, job->count, 2 * job->capacity + 256));
        job->capacity = 2 * job->capacity + 256;
    }
    job->share->far_cells[job->count++] = name_of_cell(job->tree, level, at);
    return BYW_OK;
}

byw_status bywi_share_far_cells(source_share *share, const octree *home, const int32_t *ghosts,
                                const int64_t *ghost_starts) {
    far_listing job = {.share = share, .tree = home};
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(share->far_starts, bywi_rank_count(share->ranks) + 1));
    for (; job.rank < bywi_rank_count(share->ranks); job.rank++) {
        const int32_t *next = ghosts + ghost_starts[job.rank];
        if (job.rank != bywi_rank(share->ranks) && home->count > 0) {
            BYWI_TRY(list_far_cells(&job, 0, 0, &next, ghosts + ghost_starts[job.rank + 1]));
        }
        share->far_starts[job.rank + 1] = job.count;
    }
    gathering boxes;
    const byw_status status = bywi_gather(share->ranks, 1, sizeof *home->extents, home->extents, &boxes);
    share->home_boxes = boxes.items;
    free(boxes.starts);
    return status;
}

void bywi_share_free(source_share *share) {
    free(share->map.borders);
    free(share->home_boxes);
    free(share->far_cells);
    free(share->far_starts);
}

typedef struct {
    const source_share *share;
    const travellers *own;
    byw_status (*serve)(const void *context, const travellers *guests);
    const void *context;
} nearer_search;

static bool may_be_nearer(const void *context, int64_t point, int rank) {
    const nearer_search *search = context;
    const double distance = *(const double *)((const char *)search->own->records + search->own->size * (size_t)point);
    return distance > search->share->held_within &&
           squared_distance_to(&search->share->home_boxes[rank], search->own->points + 3 * point) < distance * distance;
}

static byw_status serve_guests(const void *context, int from_rank, const travellers *guests) {
    (void)from_rank;
    const nearer_search *search = context;
    return search->serve(search->context, guests);
}

byw_status bywi_tour_nearer_ranks(const source_share *share, const travellers *own,
                                  byw_status (*serve)(const void *context, const travellers *guests),
                                  const void *context) {
    const nearer_search search = {.share = share, .own = own, .serve = serve, .context = context};
    return bywi_run_tour(share->ranks, &(tour){.visits = may_be_nearer, .serve = serve_guests, .context = &search},
                         own);
}
