#include "quadrature/batches.h"

#include "base/memory.h"
#include "base/vector3.h"

#include <stdio.h>

/* The batches that each thread runs between two reports of progress. */
enum { BATCHES_A_ROUND = 256, MESSAGE_CAPACITY = 1024 };

typedef struct {
    const batch_loop *loop;
    void *context;
    int64_t count;
    char *workspaces;
    size_t stride;
} batch_job;

static byw_status run_batch(const batch_job *job, int thread, int64_t batch) {
    const int64_t first = batch * job->loop->batch_size;
    return job->loop->run(job->context, job->workspaces + job->stride * (size_t)thread, first,
                          min_int64(first + job->loop->batch_size, job->count));
}

static byw_status run_round(const batch_job *job, int threads, int64_t first, int64_t end) {
    if (threads == 1) {
        for (int64_t batch = first; batch < end; batch++) {
            BYWI_TRY(run_batch(job, 0, batch));
        }
        return BYW_OK;
    }
    byw_status status = BYW_OK;
    char message[MESSAGE_CAPACITY];
    _Atomic int64_t failed = end;
    atomic_flag writing = ATOMIC_FLAG_INIT;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (int64_t batch = first; batch < end; batch++) {
        const byw_status outcome = batch < failed ? run_batch(job, bywi_thread_index(), batch) : BYW_OK;
        if (outcome != BYW_OK) {
            /* A worker's message is its own, so it is carried over to the caller. */
            while (atomic_flag_test_and_set(&writing)) {
            }
            if (batch < failed) {
                failed = batch;
                status = outcome;
                (void)snprintf(message, sizeof message, "%s", bywi_last_error());
            }
            atomic_flag_clear(&writing);
        }
    }
    return status == BYW_OK ? BYW_OK : BYWI_FAIL(status, "%s", message);
}

byw_status bywi_run_batches(const batch_loop *loop, const byw_options *options, int64_t count, void *context) {
    const int64_t batches = (count + loop->batch_size - 1) / loop->batch_size;
    const int threads = loop->calls_host ? 1 : bywi_threads_for(options->threads, batches, 2);
    batch_job job = {loop, context, count, NULL, (loop->workspace_size + 63) / 64 * 64};
    BYWI_TRY(BYWI_ALLOCATE(job.workspaces, (int64_t)job.stride * threads));
    const bool reports = loop->stage && options->progress;
    const int64_t round = !reports ? batches : loop->calls_host ? 8 : BATCHES_A_ROUND * threads;
    byw_status status = BYW_OK;
    for (int64_t first = 0; status == BYW_OK && first < batches; first += round) {
        const int64_t end = min_int64(first + round, batches);
        status = run_round(&job, threads, first, end);
        if (status == BYW_OK && reports) {
            status = bywi_report_progress(options, loop->stage, (double)end / (double)batches, -1);
        }
    }
    free(job.workspaces);
    return status;
}
