/* Evaluates the marked nodes of a grid in batches. */
#include "grid/targets.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "base/vector3.h"

enum {
    BLOCK = 2048, /* a batch is made of whole blocks of this many nodes */
    BLOCK_GRAIN = 16,
    BYTES_A_TARGET = 512 /* at most, near the surface */
};

typedef struct {
    const grid_field *field;
    bool all;
    int64_t *starts;     /* of each block's targets */
    int64_t first_block; /* of the batch */
    double *points, *values;
} node_batch;

/* A node is pending if it has exactly the state NODE_WANTED once this is added. */
static uint8_t added_state(const node_batch *batch) {
    return batch->all ? NODE_WANTED : 0;
}

static int64_t block_end(const node_batch *batch, int64_t block) {
    return min_int64(BLOCK * (block + 1), grid_node_count(&batch->field->layout));
}

static void count_pending(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const node_batch *batch = context;
    const uint8_t *states = batch->field->states;
    const uint8_t added = added_state(batch);
    for (int64_t block = first; block < last; block++) {
        int count = 0;
        for (int64_t node = BLOCK * block, end = block_end(batch, block); node < end; node++) {
            count += (states[node] | added) == NODE_WANTED;
        }
        batch->starts[block] = count;
    }
}

/* Lists the pending nodes of blocks as points, or with `store` takes their values. */
static void visit_pending(const node_batch *batch, int64_t first, int64_t last, bool store) {
    const grid_field *field = batch->field;
    const grid_layout *layout = &field->layout;
    const uint8_t added = added_state(batch);
    const int64_t *starts = batch->starts + batch->first_block;
    const int64_t end = starts[last] - starts[0];
    int64_t target = starts[first] - starts[0];
    for (int64_t node = BLOCK * (batch->first_block + first); target < end; node++) {
        if ((field->states[node] | added) != NODE_WANTED) {
            continue;
        }
        if (store) {
            for (int k = 0; k < field->width; k++) {
                field->values[field->width * node + k] = batch->values[field->width * target + k];
            }
            field->states[node] = NODE_WANTED | NODE_KNOWN;
        } else {
            /* Indices are below 2^31, and this division is the quicker one. */
            uint32_t rest = (uint32_t)node;
            for (int k = 0; k < 3; k++) {
                const uint32_t size = (uint32_t)layout->shape[k];
                batch->points[3 * target + k] = layout->origin[k] + (double)(rest % size) * layout->spacing[k];
                rest /= size;
            }
        }
        target++;
    }
}

static void list_points(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    visit_pending(context, first, last, false);
}

static void store_values(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    visit_pending(context, first, last, true);
}

/* Each batch expands the sources anew, so it should hold many more targets than there are sources. */
static int64_t batch_capacity(const byw_potential *potential) {
    /* Half of the room is left for those expansions. */
    const double room = bywi_memory_room(bywi_footprint(potential), potential->options.memory_limit);
    const double capacity =
        smaller(larger(1.25e6, 10 * (double)potential->quadrature->count), room / 2 / BYTES_A_TARGET);
    return (int64_t)larger(capacity, BLOCK);
}

static byw_status run_batches(byw_potential *potential, int32_t quantity, node_batch *batch) {
    const int threads = potential->options.threads;
    const int64_t blocks = (grid_node_count(&batch->field->layout) + BLOCK - 1) / BLOCK;
    BYWI_TRY(BYWI_ALLOCATE(batch->starts, blocks + 1));
    bywi_for_chunks(threads, blocks, BLOCK_GRAIN, count_pending, batch);
    const int64_t *starts = batch->starts;
    const int64_t total = bywi_sizes_to_starts(blocks, batch->starts, threads);
    const int64_t capacity = min_int64(total, batch_capacity(potential));
    BYWI_TRY(BYWI_ALLOCATE(batch->points, (3 + batch->field->width) * capacity));
    batch->values = batch->points + 3 * capacity;
    for (int64_t last = 0; bywi_any_rank(potential->quadrature->ranks, starts[last] < total);
         batch->first_block = last) {
        const int64_t first = batch->first_block;
        while (last < blocks && starts[last + 1] - starts[first] <= capacity) {
            last++;
        }
        bywi_for_chunks(threads, last - first, BLOCK_GRAIN, list_points, batch);
        BYWI_TRY(bywi_potential_evaluate_at(potential, quantity, starts[last] - starts[first], batch->points,
                                            batch->values));
        bywi_for_chunks(threads, last - first, BLOCK_GRAIN, store_values, batch);
        BYWI_TRY(bywi_report_progress(&potential->options, "grid nodes",
                                      (double)starts[last] / larger((double)total, 1), -1));
    }
    return BYW_OK;
}

byw_status bywi_evaluate_nodes(byw_potential *potential, int32_t quantity, bool all, const grid_field *field) {
    node_batch batch = {.field = field, .all = all};
    /* The grid's marks count against the limit while the batches run. */
    const double held = potential->options.memory_held;
    potential->options.memory_held += (all ? 1 : 2) * (double)grid_node_count(&field->layout);
    const byw_status status = run_batches(potential, quantity, &batch);
    potential->options.memory_held = held;
    free(batch.starts);
    free(batch.points);
    return status;
}
