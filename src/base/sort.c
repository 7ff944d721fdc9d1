/* A parallel radix sort, and running sums. */
#include "base/sort.h"
#include "base/parallel.h"

#include "base/memory.h"
#include "base/threads.h"

#include <string.h>

enum { DIGIT_BITS = 9, DIGITS = 1 << DIGIT_BITS, GRAIN = 16384 };

typedef struct {
    uint64_t *keys;
    int32_t *order;
} keyed_list;

typedef struct {
    keyed_list from, to;
    int shift;
    int64_t *places;          /* DIGITS x parts */
    _Atomic uint64_t varying; /* the bits that not all keys share */
} radix_sort;

static void number_keys(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    radix_sort *sort = context;
    const keyed_list list = sort->from;
    uint64_t varying = 0;
    for (int64_t i = first; i < last; i++) {
        varying |= list.keys[i] ^ list.keys[0];
        list.order[i] = (int32_t)i;
    }
    sort->varying |= varying;
}

static void count_digits(void *context, int64_t first, int64_t last, int part) {
    const radix_sort *sort = context;
    const uint64_t *keys = sort->from.keys;
    const int shift = sort->shift;
    int64_t *own = sort->places + (int64_t)part * DIGITS;
    memset(own, 0, DIGITS * sizeof *own);
    for (int64_t i = first; i < last; i++) {
        own[keys[i] >> shift & (DIGITS - 1)]++;
    }
}

static void place_by_digit(void *context, int64_t first, int64_t last, int part) {
    const radix_sort *sort = context;
    const keyed_list from = sort->from;
    const keyed_list to = sort->to;
    const int shift = sort->shift;
    int64_t *own = sort->places + (int64_t)part * DIGITS;
    for (int64_t i = first; i < last; i++) {
        const int64_t place = own[from.keys[i] >> shift & (DIGITS - 1)]++;
        to.keys[place] = from.keys[i];
        to.order[place] = from.order[i];
    }
}

static void copy_keys(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const radix_sort *sort = context;
    memcpy(sort->to.keys + first, sort->from.keys + first, (size_t)(last - first) * sizeof *sort->to.keys);
    memcpy(sort->to.order + first, sort->from.order + first, (size_t)(last - first) * sizeof *sort->to.order);
}

/* One stable pass. */
static void sort_by_digit(radix_sort *sort, int64_t count, int parts) {
    bywi_for_parts(parts, count, count_digits, sort);
    for (int64_t digit = 0, start = 0; digit < DIGITS; digit++) {
        for (int64_t part = 0; part < parts; part++) {
            const int64_t size = sort->places[part * DIGITS + digit];
            sort->places[part * DIGITS + digit] = start;
            start += size;
        }
    }
    bywi_for_parts(parts, count, place_by_digit, sort);
}

static void sort_with_spare(int64_t count, keyed_list list, keyed_list spare, int parts, int64_t *places) {
    radix_sort sort = {.from = list, .to = spare, .places = places};
    bywi_for_parts(parts, count, number_keys, &sort);
    while (sort.varying) {
        /* Bits that all keys share need no pass. */
        sort.shift = __builtin_ctzll(sort.varying);
        sort_by_digit(&sort, count, parts);
        sort.varying &= ~((uint64_t)(DIGITS - 1) << sort.shift);
        const keyed_list sorted = sort.to;
        sort.to = sort.from;
        sort.from = sorted;
    }
    if (sort.from.keys != list.keys) {
        bywi_for_parts(parts, count, copy_keys, &sort);
    }
}

byw_status bywi_sort_keys(int64_t count, uint64_t *keys, int32_t *order, int threads) {
    const int parts = bywi_threads_for(threads, count, GRAIN);
    const keyed_list spare = {.keys = bywi_allocate(count, sizeof *keys), .order = bywi_allocate(count, sizeof *order)};
    int64_t *places = bywi_allocate((int64_t)parts * DIGITS, sizeof *places);
    const bool allocated = spare.keys && spare.order && places;
    if (allocated) {
        sort_with_spare(count, (keyed_list){.keys = keys, .order = order}, spare, parts, places);
    }
    free(spare.keys);
    free(spare.order);
    free(places);
    return allocated ? BYW_OK : BYW_ERROR_MEMORY;
}

typedef struct {
    int64_t *sizes;
    int64_t *part_starts; /* parts + 1 */
} running_sum;

static void total_sizes(void *context, int64_t first, int64_t last, int part) {
    const running_sum *sum = context;
    int64_t total = 0;
    for (int64_t i = first; i < last; i++) {
        total += sum->sizes[i];
    }
    sum->part_starts[part + 1] = total;
}

static void accumulate_sizes(void *context, int64_t first, int64_t last, int part) {
    const running_sum *sum = context;
    int64_t *sizes = sum->sizes;
    int64_t start = sum->part_starts[part];
    for (int64_t i = first; i < last; i++) {
        const int64_t size = sizes[i];
        sizes[i] = start;
        start += size;
    }
}

int64_t bywi_sizes_to_starts(int64_t count, int64_t *sizes, int threads) {
    const int parts = bywi_threads_for(threads, count, GRAIN);
    int64_t part_starts[MAX_THREADS + 1];
    part_starts[0] = 0;
    running_sum sum = {.sizes = sizes, .part_starts = part_starts};
    bywi_for_parts(parts, count, total_sizes, &sum);
    for (int part = 0; part < parts; part++) {
        part_starts[part + 1] += part_starts[part];
    }
    bywi_for_parts(parts, count, accumulate_sizes, &sum);
    sizes[count] = part_starts[parts];
    return sizes[count];
}

typedef struct {
    const int32_t *order;
    size_t size;
    const char *from;
    char *to;
} picking;

static inline void pick_sized(picking job, size_t size, int64_t first, int64_t last) {
    for (int64_t i = first; i < last; i++) {
        memcpy(job.to + size * (size_t)i, job.from + size * (size_t)job.order[i], size);
    }
}

/* A constant size turns each copy from a call into a move. */
static void pick_range(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const picking job = *(const picking *)context;
    switch (job.size) {
    case sizeof(float):
        pick_sized(job, sizeof(float), first, last);
        break;
    case sizeof(double):
        pick_sized(job, sizeof(double), first, last);
        break;
    case sizeof(double[2]):
        pick_sized(job, sizeof(double[2]), first, last);
        break;
    case sizeof(double[3]):
        pick_sized(job, sizeof(double[3]), first, last);
        break;
    default:
        pick_sized(job, job.size, first, last);
    }
}

void bywi_pick_items(int64_t count, const int32_t *order, size_t size, const void *from, void *to, int threads) {
    bywi_for_chunks(threads, count, 16384, pick_range,
                    &(picking){.order = order, .size = size, .from = from, .to = to});
}
