#include "surface/sampled.h"

#include "base/memory.h"
#include "surface/sampled_stencil.h"

#include <string.h>

enum { WORDS_IN_A_TASK = 128, NODES_FOR_A_THREAD = 2000 };

/* The level set's size away from the surface, where a step across the surface is about 1. */
#define FAR_LEVEL 8.0

static byw_status sampled_values(const byw_surface *surface, int64_t count, const double *points, double *values) {
    bywi_sampled_loops()->values((const sampled_surface *)surface, count, points, values);
    return BYW_OK;
}

static byw_status sampled_jets(const byw_surface *surface, double spacing, int64_t count, const double *points,
                               jet *jets) {
    (void)spacing;
    bywi_sampled_loops()->jets((const sampled_surface *)surface, count, points, jets);
    return BYW_OK;
}

static bool sampled_may_cut(const byw_surface *surface, const double lower[3], const double upper[3]) {
    const sampled_surface *sampled = (const sampled_surface *)surface;
    int64_t first[3];
    int64_t last[3];
    for (int axis = 0; axis < 3; axis++) {
        double fraction = 0;
        first[axis] = locate_cell(sampled, axis, lower[axis], &fraction);
        last[axis] = locate_cell(sampled, axis, upper[axis], &fraction) + 1;
    }
    return bywi_band_meets(&sampled->band, first, last);
}

static void sampled_clear(byw_surface *surface) {
    sampled_surface *sampled = (sampled_surface *)surface;
    bywi_band_clear(&sampled->band);
    free(sampled->derivatives);
}

static const surface_kind sampled_kind = {
    .values = sampled_values, .jets = sampled_jets, .may_cut = sampled_may_cut, .clear = sampled_clear};

/* Consecutive near nodes, all with room for the centred stencils. */
typedef struct {
    int count;
    int64_t nodes[WORD_BITS][3], offsets[WORD_BITS];
    double *records;
} node_batch;

static void finish_batch(const stencil_table *table, const sample_grid *grid, node_batch *batch) {
    uint8_t rough[WORD_BITS];
    bywi_sampled_loops()->differentiate(grid, batch->count, batch->offsets, batch->records, rough);
    for (int i = 0; i < batch->count; i++, batch->records += DERIVATIVE_COUNT) {
        if (rough[i]) {
            bywi_differentiate_rough(table, grid, batch->nodes[i], rough[i], batch->records);
        }
    }
    batch->count = 0;
}

static bool is_close_to_a_face(const sample_grid *grid, const int64_t node[3]) {
    bool close = false;
    for (int axis = 0; axis < 3; axis++) {
        close |= node[axis] < PURE_REACH || node[axis] >= grid->shape[axis] - PURE_REACH;
    }
    return close;
}

static void differentiate_words(const stencil_table *table, const sample_grid *grid, sampled_surface *sampled,
                                int64_t start, int64_t end) {
    const node_band *band = &sampled->band;
    node_batch batch = {.records = sampled->derivatives + (FAR_RECORDS + band->starts[start]) * DERIVATIVE_COUNT};
    for (int64_t word = start; word < end; word++) {
        for (uint64_t bits = band->near[word]; bits; bits &= bits - 1) {
            int64_t *node = batch.nodes[batch.count];
            batch.offsets[batch.count] = lowest_node(band, word, bits, node);
            if (is_close_to_a_face(grid, node)) {
                finish_batch(table, grid, &batch);
                bywi_differentiate_rough(table, grid, node, ALL_GROUPS, batch.records);
                batch.records += DERIVATIVE_COUNT;
            } else if (++batch.count == WORD_BITS) {
                finish_batch(table, grid, &batch);
            }
        }
    }
    finish_batch(table, grid, &batch);
}

static byw_status differentiate_band(const sample_grid *grid, const byw_options *options, sampled_surface *sampled) {
    const node_band *band = &sampled->band;
    const int64_t count = band->starts[band->word_count];
    const int64_t length = (FAR_RECORDS + count) * DERIVATIVE_COUNT + 1;
    BYWI_TRY(bywi_require_memory(sizeof(double) * (double)(length + 3 * band->word_count), options->memory_limit,
                                 "the sampled level set", "pass a coarser grid, or smooth the samples if noisy"));
    BYWI_TRY(BYWI_ALLOCATE(sampled->derivatives, length));
    memset(sampled->derivatives, 0, sizeof(double) * FAR_RECORDS * DERIVATIVE_COUNT);
    sampled->derivatives[0] = FAR_LEVEL;
    sampled->derivatives[DERIVATIVE_COUNT] = -FAR_LEVEL;
    sampled->derivatives[length - 1] = 0;
    stencil_table table;
    bywi_stencil_table_fill(&table);
#pragma omp parallel for num_threads(bywi_threads_for(options->threads, count, NODES_FOR_A_THREAD)) schedule(dynamic)
    for (int64_t start = 0; start < band->word_count; start += WORDS_IN_A_TASK) {
        differentiate_words(&table, grid, sampled, start, min_int64(start + WORDS_IN_A_TASK, band->word_count));
    }
    return BYW_OK;
}

static void place_in_space(const double origin[3], const double spacing[3], sampled_surface *sampled) {
    const node_band *band = &sampled->band;
    byw_surface *surface = &sampled->surface;
    for (int axis = 0; axis < 3; axis++) {
        sampled->origin[axis] = origin[axis];
        sampled->inverse_spacing[axis] = 1 / spacing[axis];
        surface->lower[axis] = origin[axis] + spacing[axis] * (double)max_int64(band->first[axis] - 1, 0);
        surface->upper[axis] =
            origin[axis] + spacing[axis] * (double)min_int64(band->last[axis] + 1, band->shape[axis] - 1);
        const double shadow = (double)band->crossings[axis] * spacing[(axis + 1) % 3] * spacing[(axis + 2) % 3];
        surface->least_area = larger(surface->least_area, shadow);
    }
}

byw_status bywi_sampled_create(const int64_t shape[3], const double origin[3], const double spacing[3],
                               const double *values, const byw_options *options, byw_surface **out) {
    sampled_surface *sampled = bywi_surface_allocate(&sampled_kind, sizeof *sampled);
    if (!sampled) {
        return BYW_ERROR_MEMORY;
    }
    sample_grid grid = {
        .shape = {shape[0], shape[1], shape[2]}, .stride = {1, shape[0], shape[0] * shape[1]}, .values = values};
    byw_status status = bywi_band_find(&grid, options, &sampled->band);
    if (status == BYW_OK) {
        status = differentiate_band(&grid, options, sampled);
    }
    if (status != BYW_OK) {
        bywi_surface_release(&sampled->surface);
        return status;
    }
    place_in_space(origin, spacing, sampled);
    *out = &sampled->surface;
    return BYW_OK;
}
