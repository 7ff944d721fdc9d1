/* A parallel loop that reports its progress and can be cancelled. */
#ifndef BYW_BASE_PARALLEL_H
#define BYW_BASE_PARALLEL_H

#include "base/error.h"
#include "base/options.h"

/* Works on the items from first to before last. thread is below options->threads. */
typedef void (*chunk_task)(void *context, int64_t first, int64_t last, int thread);

/* Hands out count items to the threads, at most `grain` at a time. */
void bywi_for_chunks(int threads, int64_t count, int64_t grain, chunk_task task, void *context);

/* The same, pausing now and then for the progress callback, which runs outside any parallel region of ours. */
byw_status bywi_for_chunks_reporting(const byw_options *options, const char *stage, int64_t count, int64_t grain,
                                     chunk_task task, void *context);

#endif
