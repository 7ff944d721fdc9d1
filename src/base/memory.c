/* Checked allocation, and the refusal of a job that cannot fit. */
#include "base/memory.h"

#include "base/container.h"
#include "base/system/process.h"
#include "base/threads.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

void *bywi_allocate(int64_t count, size_t size) {
    void *block = NULL;
    if (count >= 0 && (uint64_t)count <= (PTRDIFF_MAX - CACHE_LINE) / size) {
        block = bywi_system_allocate(((size_t)count * size / CACHE_LINE + 1) * CACHE_LINE);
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

typedef struct {
    double bytes;
    const char *name;
} memory_cap;

/* Reading the container's files takes as long as a small job. So its limit is kept for a second, and they are read in
 * between only for a job that is a fair share of it. */
static container_memory container_memory_for(double bytes) {
    static _Thread_local double limit, good_until;
    const double now = bywi_seconds();
    if (now < good_until && (isinf(limit) || bytes < limit / 100)) {
        return (container_memory){.limit = limit, .room = limit};
    }
    const container_memory memory = bywi_read_container_memory();
    limit = memory.limit;
    good_until = now + 1;
    return memory;
}

/* The tightest cap on a job that holds some bytes and wants `more`. With `less_use`, what others use counts too. */
static memory_cap least_cap(double held, double more, double memory_limit, bool less_use) {
    const container_memory container = container_memory_for(more);
    const memory_cap caps[] = {
        {.bytes = memory_limit > 0 ? memory_limit : INFINITY, .name = "the option memory_limit"},
        {.bytes = held + bywi_process_memory_limit(less_use), .name = "the process's memory limit"},
        {.bytes = held + (less_use ? container.room : container.limit), .name = "the container's memory limit"},
        {.bytes = bywi_machine_memory(), .name = "the machine's memory"},
    };
    memory_cap least = caps[0];
    for (size_t i = 1; i < sizeof caps / sizeof *caps; i++) {
        least = caps[i].bytes < least.bytes ? caps[i] : least;
    }
    return least;
}

static byw_status check_cap(double bytes, memory_cap cap, const char *job, const char *remedy) {
    if (!(bytes <= cap.bytes)) {
        return BYWI_FAIL(BYW_ERROR_LIMIT, "%s needs about %.3g GB, past the %.3g GB that %s allows; %s", job,
                         1e-9 * bytes, 1e-9 * cap.bytes, cap.name, remedy);
    }
    return BYW_OK;
}

byw_status bywi_require_memory(double bytes, double memory_limit, const char *job, const char *remedy) {
    return check_cap(bytes, least_cap(0, bytes, memory_limit, false), job, remedy);
}

byw_status bywi_require_more_memory(double held, double more, double memory_limit, const char *job,
                                    const char *remedy) {
    return check_cap(held + more, least_cap(held, more, memory_limit, true), job, remedy);
}

double bywi_memory_room(double held, double memory_limit) {
    return least_cap(held, INFINITY, memory_limit, true).bytes - held;
}

double bywi_memory_of_all(void) {
    return fmin(bywi_machine_memory(), container_memory_for(0).limit);
}

double bywi_address_room(void) {
    return bywi_process_memory_limit(true);
}

byw_status bywi_copy_values(const double *values, int64_t length, double **copy) {
    if (values) {
        BYWI_TRY(BYWI_ALLOCATE(*copy, length));
        memcpy(*copy, values, (size_t)length * sizeof *values);
    }
    return BYW_OK;
}
