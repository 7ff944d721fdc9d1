/* Cutting the curve between plots, and finding the ranks around a cube. */
#include "quadrature/search/territory.h"

#include "base/memory.h"
#include "quadrature/search/morton.h"

typedef struct {
    delivery_list list;
    int64_t item;
    int skipped_rank;
    byw_status status;
} addressing;

static bool address_to(void *context, int rank) {
    addressing *job = context;
    job->status = rank == job->skipped_rank ? BYW_OK : bywi_add_delivery(&job->list, job->item, rank);
    return job->status == BYW_OK;
}

static byw_status route_around(const territory *land, int64_t count, const uint64_t *keys, int side, int skipped_rank,
                               route *made) {
    addressing job = {.skipped_rank = skipped_rank, .status = BYW_OK};
    for (; job.item < count && job.status == BYW_OK; job.item++) {
        int32_t indices[3];
        morton_indices(keys[job.item], indices);
        uint32_t lowest[3], highest[3];
        for (int k = 0; k < 3; k++) {
            lowest[k] = (uint32_t)(side * max_int64(indices[k] - 1, 0));
            highest[k] = (uint32_t)min_int64((int64_t)side * (indices[k] + 2), 1 << MORTON_BITS) - 1;
        }
        (void)bywi_visit_owners(&land->cuts, lowest, highest, address_to, &job);
    }
    if (job.status == BYW_OK) {
        job.status = bywi_route_make(land->ranks, job.list.count, job.list.entries, made);
    }
    free(job.list.entries);
    return job.status;
}

byw_status bywi_route_to_halos(const territory *land, int64_t count, const uint64_t *keys, int side, route *made) {
    return route_around(land, count, keys, side, bywi_rank(land->ranks), made);
}

/* `keys` may be those of the list, which is replaced. */
static byw_status send_blocks(const territory *land, int64_t count, const uint64_t *keys, int skipped_rank,
                              key_list *list) {
    route way = {0};
    uint64_t *received = NULL;
    byw_status status = route_around(land, count, keys, 1, skipped_rank, &way);
    status = status == BYW_OK ? bywi_route_fetch(&way, sizeof *keys, keys, (void *)&received) : status;
    free(list->keys);
    *list = (key_list){.count = way.received_count, .capacity = way.received_count, .keys = received};
    bywi_route_free(&way);
    return status;
}

byw_status bywi_tell_neighbours(const territory *land, int64_t count, const uint64_t *keys, key_list *news) {
    news->count = 0;
    return is_shared(land->ranks) ? send_blocks(land, count, keys, bywi_rank(land->ranks), news) : BYW_OK;
}

static byw_status drop_repeats(key_list *list, int threads) {
    int32_t *order = NULL;
    BYWI_TRY(BYWI_ALLOCATE(order, list->count));
    const byw_status status = bywi_sort_keys(list->count, list->keys, order, threads);
    free(order);
    int64_t kept = 0;
    for (int64_t i = 0; i < list->count; i++) {
        if (kept == 0 || list->keys[i] != list->keys[kept - 1]) {
            list->keys[kept++] = list->keys[i];
        }
    }
    list->count = kept;
    return status;
}

static byw_status cut_between_plots(const key_list *blocks, int threads, territory *land) {
    uint64_t *plots = NULL;
    BYWI_TRY(BYWI_ALLOCATE(plots, blocks->count));
    for (int64_t i = 0; i < blocks->count; i++) {
        plots[i] = blocks->keys[i] >> PLOT_BITS << PLOT_BITS;
    }
    const byw_status status = bywi_cut_curve(land->ranks, blocks->count, plots, NULL, threads, &land->cuts);
    free(plots);
    return status;
}

byw_status bywi_territory_claim(const byw_options *options, key_list *blocks, territory *land) {
    *land = (territory){.ranks = options->ranks, .first = 0, .end = UINT64_MAX};
    if (!is_shared(land->ranks)) {
        return BYW_OK;
    }
    BYWI_TRY(drop_repeats(blocks, options->threads));
    BYWI_TRY(cut_between_plots(blocks, options->threads, land));
    land->first = land->cuts.starts[bywi_rank(land->ranks)];
    land->end = land->cuts.starts[bywi_rank(land->ranks) + 1];
    return send_blocks(land, blocks->count, blocks->keys, -1, blocks);
}

static byw_status list_parts(const route *whole, part_finder find_parts, const void *context, delivery_list *list) {
    for (int rank = 0; rank < bywi_rank_count(whole->ranks); rank++) {
        for (int64_t i = whole->sent_starts[rank]; i < whole->sent_starts[rank + 1]; i++) {
            int64_t range[2];
            find_parts(context, whole->items[i], range);
            for (int64_t part = range[0]; part < range[1]; part++) {
                BYWI_TRY(bywi_add_delivery(list, part, rank));
            }
        }
    }
    return BYW_OK;
}

byw_status bywi_route_of_parts(const route *whole, part_finder find_parts, const void *context, route *made) {
    delivery_list list = {0};
    byw_status status = list_parts(whole, find_parts, context, &list);
    status = status == BYW_OK ? bywi_route_make(whole->ranks, list.count, list.entries, made) : status;
    free(list.entries);
    return status;
}

byw_status bywi_return_flags(const route *way, const bool *of_copies, bool *flags) {
    bool *returned = NULL;
    BYWI_TRY(BYWI_ALLOCATE(returned, way->sent_count));
    const byw_status status =
        bywi_exchange(way->ranks, sizeof *flags, of_copies, way->received_starts, returned, way->sent_starts);
    for (int64_t i = 0; status == BYW_OK && i < way->sent_count; i++) {
        flags[way->items[i]] |= returned[i];
    }
    free(returned);
    return status;
}
