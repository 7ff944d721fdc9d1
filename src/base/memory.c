#include "base/memory.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { ALIGNMENT = 64 };

void *bywi_allocate(int64_t count, size_t size) {
    void *block = NULL;
    if (count >= 0 && (uint64_t)count <= (PTRDIFF_MAX - ALIGNMENT) / size) {
        block = aligned_alloc(ALIGNMENT, ((size_t)count * size / ALIGNMENT + 1) * ALIGNMENT);
    }
    if (!block) {
        bywi_set_error("could not allocate %.3g MB; free some memory, or use a larger spacing or fewer targets",
                       1e-6 * (double)count * (double)size);
    }
    return block;
}

void *bywi_allocate_zeroed(int64_t count, size_t size) {
    void *block = bywi_allocate(count, size);
    if (block) {
        memset(block, 0, (size_t)count * size);
    }
    return block;
}

byw_status bywi_resize(void *pointer_to_block, int64_t kept, int64_t count, size_t size) {
    void *block = bywi_allocate(count, size);
    if (!block) {
        return BYW_ERROR_MEMORY;
    }
    void *old = NULL;
    memcpy(&old, pointer_to_block, sizeof old);
    if (old) {
        memcpy(block, old, (size_t)(kept < count ? kept : count) * size);
    }
    free(old);
    memcpy(pointer_to_block, &block, sizeof block);
    return BYW_OK;
}

static double process_limit(void) {
    double bytes = INFINITY;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        bytes = (double)limit.rlim_cur;
    }
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        bytes = fmin(bytes, (double)limit.rlim_cur);
    }
    return bytes;
}

byw_status bywi_require_memory(double bytes, double memory_limit, const char *job, const char *remedy) {
    const long pages = sysconf(_SC_PHYS_PAGES);
    const struct {
        double bytes;
        const char *name;
    } limits[] = {
        {memory_limit > 0 ? memory_limit : INFINITY, "the option memory_limit"},
        {process_limit(), "the process's memory limit"},
        {pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY, "the machine's memory"},
    };
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        if (!(bytes <= limits[i].bytes)) {
            return BYWI_FAIL(BYW_ERROR_LIMIT, "%s needs about %.3g GB, past the limit of %.3g GB set by %s; %s", job,
                             1e-9 * bytes, 1e-9 * limits[i].bytes, limits[i].name, remedy);
        }
    }
    return BYW_OK;
}
