/* A loop over batches of items that may fail, report progress, and call the host. */
#ifndef BYW_QUADRATURE_BATCHES_H
#define BYW_QUADRATURE_BATCHES_H

#include "base/options.h"
#include "surface/surface.h"

/* Handles the items from first to end. `workspace` is the thread's own, and is aligned for vectors. */
typedef byw_status (*batch_function)(void *context, void *workspace, int64_t first, int64_t end);

typedef struct {
    batch_function run;
    int64_t batch_size;
    size_t workspace_size;
    bool calls_host;   /* run on the calling thread, outside any parallel region */
    const char *stage; /* for the progress callback; NULL reports nothing */
} batch_loop;

/* Of the options it reads the threads and the progress callback. After failures, the status and the message are those
 * of the earliest batch that failed, whatever the thread count. */
byw_status bywi_run_batches(const batch_loop *loop, const byw_options *options, int64_t count, void *context);

/* Callbacks get long batches, since each call may be costly. Other kinds get batches that stay in the cache. */
enum { SHORT_BATCH = 128, LONG_BATCH = 1024 };

static inline int batch_size_for(const byw_surface *surface) {
    return surface->calls_host ? LONG_BATCH : SHORT_BATCH;
}

#endif
