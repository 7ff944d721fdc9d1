#include "base/parallel.h"

#include "base/error.h"
#include "base/threads.h"
#include "base/vector3.h"

enum { REPORTS = 32, CHUNKS_BETWEEN_REPORTS = 8 /* for each thread, at least */ };

static void run_range(int threads, int64_t first, int64_t last, int64_t grain, chunk_task task, void *context) {
    const int64_t chunks = (last - first + grain - 1) / grain;
    if (threads == 1 || chunks <= 1) {
        for (int64_t at = first; at < last; at += grain) {
            task(context, at, min_int64(at + grain, last), 0);
        }
        return;
    }
#pragma omp parallel for schedule(dynamic) num_threads((int)min_int64(threads, chunks))
    for (int64_t chunk = 0; chunk < chunks; chunk++) {
        const int64_t at = first + chunk * grain;
        task(context, at, min_int64(at + grain, last), bywi_thread_index());
    }
}

void bywi_for_chunks(int threads, int64_t count, int64_t grain, chunk_task task, void *context) {
    run_range(threads, 0, count, grain, task, context);
}

byw_status bywi_for_chunks_reporting(const byw_options *options, const char *stage, int64_t count, int64_t grain,
                                     chunk_task task, void *context) {
    const int64_t slice = options->progress
                              ? grain * max_int64(count / grain / REPORTS, CHUNKS_BETWEEN_REPORTS * options->threads)
                              : count;
    for (int64_t first = 0; first < count; first += slice) {
        const int64_t last = min_int64(first + slice, count);
        run_range(options->threads, first, last, grain, task, context);
        BYWI_TRY(bywi_report_progress(options, stage, (double)last / (double)count, -1));
    }
    return BYW_OK;
}
