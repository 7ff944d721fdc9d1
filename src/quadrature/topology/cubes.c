/* Lists of cubes, made by merging runs of roots. */
#include "quadrature/topology/cubes.h"

#include "base/memory.h"
#include "base/parallel.h"

void bywi_cubes_clear(cube_list *cubes) {
    free(cubes->keys);
    free(cubes->bodies);
    free(cubes->starts);
    free(cubes->ways);
}

static byw_status allocate_cubes(cube_list *cubes, int64_t count) {
    cubes->count = cubes->held_count = count;
    BYWI_TRY(BYWI_ALLOCATE(cubes->keys, count));
    BYWI_TRY(BYWI_ALLOCATE(cubes->bodies, count));
    BYWI_TRY(BYWI_ALLOCATE(cubes->starts, count + 1));
    return BYWI_ALLOCATE(cubes->ways, count);
}

typedef struct {
    const band *blocks;
    const sheets *found;
    const cube_list *cubes;
} root_listing;

static void list_part(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const root_listing *listing = context;
    const cube_list cubes = *listing->cubes;
    const root *roots = listing->found->roots;
    const int32_t *order = listing->found->order;
    const uint64_t *keys = listing->blocks->keys;
    for (int64_t i = first; i < last; i++) {
        const root *each = &roots[order[i]];
        unsigned ways = 0;
        for (int k = 0; k < 3; k++) {
            ways |= ((each->normal[k] > -0.1) | (each->normal[k] < 0.1) << 1) << 2 * k;
        }
        cubes.keys[i] = keys[each->block];
        cubes.bodies[i] = each->body;
        cubes.starts[i] = (int32_t)i;
        cubes.ways[i] = (uint8_t)ways;
    }
}

/* A list with one cube for each root. */
static byw_status list_roots(const band *blocks, const sheets *found, int threads, cube_list *cubes) {
    BYWI_TRY(allocate_cubes(cubes, found->count));
    bywi_for_parts(bywi_threads_for(threads, found->count, 8192), found->count, list_part,
                   &(root_listing){.blocks = blocks, .found = found, .cubes = cubes});
    cubes->starts[found->count] = (int32_t)found->count;
    return BYW_OK;
}

static bool starts_run(const cube_list *cubes, int64_t i, int shift) {
    return i == 0 || cubes->bodies[i] != cubes->bodies[i - 1] || (cubes->keys[i] ^ cubes->keys[i - 1]) >> shift;
}

typedef struct {
    cube_list old, merged;
    int shift;
    int64_t *places; /* each part's first merged cube */
} cube_merge;

static void count_runs(void *context, int64_t first, int64_t last, int part) {
    const cube_merge *merge = context;
    int64_t runs = 0;
    for (int64_t i = first; i < last; i++) {
        runs += starts_run(&merge->old, i, merge->shift);
    }
    merge->places[part] = runs;
}

static void merge_runs(void *context, int64_t first, int64_t last, int part) {
    (void)last; /* a run that starts in this part may end in the next */
    const cube_merge *merge = context;
    const cube_list old = merge->old;
    const cube_list merged = merge->merged;
    const int shift = merge->shift;
    int64_t i = first;
    for (int64_t place = merge->places[part], end = merge->places[part + 1]; place < end; place++) {
        while (!starts_run(&old, i, shift)) {
            i++;
        }
        merged.keys[place] = old.keys[i] >> shift;
        merged.bodies[place] = old.bodies[i];
        merged.starts[place] = old.starts[i];
        unsigned ways = old.ways[i];
        for (i++; i < old.count && !starts_run(&old, i, shift); i++) {
            ways |= old.ways[i];
        }
        merged.ways[place] = (uint8_t)ways;
    }
}

/* Replaces the list by one in which the cubes whose keys agree but for the lowest `shift` bits are merged. */
static byw_status merge_cubes(cube_list *cubes, int shift, int threads) {
    const int parts = bywi_threads_for(threads, cubes->count, 8192);
    int64_t places[MAX_THREADS + 1];
    cube_merge merge = {.old = *cubes, .shift = shift, .places = places};
    bywi_for_parts(parts, cubes->count, count_runs, &merge);
    if (allocate_cubes(&merge.merged, bywi_sizes_to_starts(parts, places, 1)) != BYW_OK) {
        bywi_cubes_clear(&merge.merged);
        return BYW_ERROR_MEMORY;
    }
    bywi_for_parts(parts, cubes->count, merge_runs, &merge);
    merge.merged.starts[merge.merged.count] = cubes->starts[cubes->count];
    bywi_cubes_clear(cubes);
    *cubes = merge.merged;
    return BYW_OK;
}

byw_status bywi_cubes_list(const band *blocks, const sheets *found, int threads, cube_list *cubes) {
    BYWI_TRY(list_roots(blocks, found, threads, cubes));
    return merge_cubes(cubes, 0, threads);
}

byw_status bywi_cubes_double(cube_list *cubes, int threads) {
    return merge_cubes(cubes, 3, threads);
}

byw_status bywi_cubes_add_halo(cube_list *cubes, const route *way) {
    const int64_t count = cubes->count;
    cubes->held_count = count + way->received_count;
    BYWI_TRY(BYWI_RESIZE(cubes->keys, count, cubes->held_count));
    BYWI_TRY(BYWI_RESIZE(cubes->bodies, count, cubes->held_count));
    BYWI_TRY(BYWI_RESIZE(cubes->ways, count, cubes->held_count));
    BYWI_TRY(bywi_route_send(way, sizeof *cubes->keys, cubes->keys, cubes->keys + count));
    BYWI_TRY(bywi_route_send(way, sizeof *cubes->bodies, cubes->bodies, cubes->bodies + count));
    return bywi_route_send(way, sizeof *cubes->ways, cubes->ways, cubes->ways + count);
}
