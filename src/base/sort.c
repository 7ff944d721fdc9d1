#include "base/sort.h"

#include "base/memory.h"
#include "base/threads.h"

#include <string.h>

enum { DIGIT_BITS = 9, DIGITS = 1 << DIGIT_BITS, GRAIN = 16384 };

typedef struct {
    uint64_t *keys;
    int32_t *order;
} keyed_list;

/* One stable pass of a radix sort. places is DIGITS x parts. */
static void sort_by_digit(int64_t count, keyed_list from, keyed_list to, int shift, int parts, int64_t *places) {
#pragma omp parallel num_threads(parts)
    {
#pragma omp for schedule(static)
        for (int64_t part = 0; part < parts; part++) {
            int64_t *own = places + part * DIGITS;
            memset(own, 0, DIGITS * sizeof *own);
            for (int64_t i = count * part / parts, end = count * (part + 1) / parts; i < end; i++) {
                own[from.keys[i] >> shift & (DIGITS - 1)]++;
            }
        }
#pragma omp single
        for (int64_t digit = 0, start = 0; digit < DIGITS; digit++) {
            for (int64_t part = 0; part < parts; part++) {
                const int64_t size = places[part * DIGITS + digit];
                places[part * DIGITS + digit] = start;
                start += size;
            }
        }
#pragma omp for schedule(static)
        for (int64_t part = 0; part < parts; part++) {
            int64_t *own = places + part * DIGITS;
            for (int64_t i = count * part / parts, end = count * (part + 1) / parts; i < end; i++) {
                const int64_t place = own[from.keys[i] >> shift & (DIGITS - 1)]++;
                to.keys[place] = from.keys[i];
                to.order[place] = from.order[i];
            }
        }
    }
}

static void sort_with_spare(int64_t count, keyed_list list, keyed_list spare, int parts, int64_t *places) {
    uint64_t varying = 0;
#pragma omp parallel for num_threads(parts) reduction(| : varying)
    for (int64_t i = 0; i < count; i++) {
        varying |= list.keys[i] ^ list.keys[0];
        list.order[i] = (int32_t)i;
    }
    keyed_list from = list;
    keyed_list to = spare;
    while (varying) {
        /* Bits that all keys share need no pass. */
        const int shift = __builtin_ctzll(varying);
        sort_by_digit(count, from, to, shift, parts, places);
        varying &= ~((uint64_t)(DIGITS - 1) << shift);
        const keyed_list sorted = to;
        to = from;
        from = sorted;
    }
    if (from.keys != list.keys) {
#pragma omp parallel for num_threads(parts)
        for (int64_t i = 0; i < count; i++) {
            list.keys[i] = from.keys[i];
            list.order[i] = from.order[i];
        }
    }
}

byw_status bywi_sort_keys(int64_t count, uint64_t *keys, int32_t *order, int threads) {
    const int parts = bywi_threads_for(threads, count, GRAIN);
    const keyed_list spare = {bywi_allocate(count, sizeof *keys), bywi_allocate(count, sizeof *order)};
    int64_t *places = bywi_allocate((int64_t)parts * DIGITS, sizeof *places);
    const bool allocated = spare.keys && spare.order && places;
    if (allocated) {
        sort_with_spare(count, (keyed_list){keys, order}, spare, parts, places);
    }
    free(spare.keys);
    free(spare.order);
    free(places);
    return allocated ? BYW_OK : BYW_ERROR_MEMORY;
}

int64_t bywi_sizes_to_starts(int64_t count, int64_t *sizes, int threads) {
    const int parts = bywi_threads_for(threads, count, GRAIN);
    int64_t part_starts[MAX_THREADS + 1];
    part_starts[0] = 0;
#pragma omp parallel for num_threads(parts)
    for (int64_t part = 0; part < parts; part++) {
        int64_t total = 0;
        for (int64_t i = count * part / parts, end = count * (part + 1) / parts; i < end; i++) {
            total += sizes[i];
        }
        part_starts[part + 1] = total;
    }
    for (int part = 0; part < parts; part++) {
        part_starts[part + 1] += part_starts[part];
    }
#pragma omp parallel for num_threads(parts)
    for (int64_t part = 0; part < parts; part++) {
        int64_t start = part_starts[part];
        for (int64_t i = count * part / parts, end = count * (part + 1) / parts; i < end; i++) {
            const int64_t size = sizes[i];
            sizes[i] = start;
            start += size;
        }
    }
    sizes[count] = part_starts[parts];
    return sizes[count];
}
