/* process.h for Linux, macOS and other POSIX systems. Only Linux has the files in /proc. */
#include "base/system/process.h"

#ifndef _WIN32
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HUGE_PAGE = 1 << 21 };

/* Where the system offers huge pages on request, they save most of the time that touching new memory takes. */
static void ask_for_huge_pages(char *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t skipped = -(uintptr_t)block % HUGE_PAGE;
    if (block && bytes >= skipped + HUGE_PAGE) {
        (void)madvise(block + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
#else
    (void)block, (void)bytes;
#endif
}

/* macOS has aligned_alloc only from 10.15 on. */
void *bywi_system_allocate(size_t bytes) {
    void *block = NULL;
    if (posix_memalign(&block, CACHE_LINE, bytes) != 0) {
        return NULL;
    }
    ask_for_huge_pages(block, bytes);
    return block;
}

double bywi_machine_memory(void) {
    const long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
}

/* The pages in use, of the address space and of the data. Zeros where there is no /proc. */
static void read_use(double pages[2]) {
    char text[200] = {0};
    const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (file >= 0) {
        text[read(file, text, sizeof text - 1) > 0 ? sizeof text - 1 : 0] = 0;
        (void)close(file);
    }
    char *rest = text;
    for (int field = 0; field < 6; field++) {
        pages[field > 0] = (double)strtoll(rest, &rest, 10);
    }
}

double bywi_process_memory_limit(bool less_use) {
    static const int resources[2] = {RLIMIT_AS, RLIMIT_DATA};
    double bytes = INFINITY;
    for (int i = 0; i < 2; i++) {
        struct rlimit limit;
        if (getrlimit(resources[i], &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
            double pages[2] = {0};
            if (less_use) {
                read_use(pages);
            }
            bytes = fmin(bytes, fmax(0, (double)limit.rlim_cur - pages[i] * (double)sysconf(_SC_PAGESIZE)));
        }
    }
    return bytes;
}

int bywi_processor_count(void) {
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? (int)count : 1;
}

/* The library may be loaded after the fork. Linux flags a process that has forked and not run exec since: the flags
 * are the seventh field after the program's name, which ends at the last bracket. See proc(5). */
static bool was_forked_before_loading(void) {
    enum { FORKED_WITHOUT_EXEC = 0x40, FLAGS_FIELD = 7 };
    char text[256] = {0};
    const int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    const char *at = read(file, text, sizeof text - 1) > 0 ? strrchr(text, ')') : NULL;
    (void)close(file);
    for (int field = 0; at && field < FLAGS_FIELD; field++) {
        at = strchr(at + 1, ' ');
    }
    return at && strtoul(at, NULL, 10) & FORKED_WITHOUT_EXEC;
}

bool bywi_watch_forks(void (*in_child)(void)) {
    return pthread_atfork(NULL, NULL, in_child) != 0 || was_forked_before_loading();
}
#endif
