/* The most memory that this process has held. */
#ifndef BYW_BENCH_MEMORY_USE_H
#define BYW_BENCH_MEMORY_USE_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* From Linux's /proc, or 0. getrusage would count the memory of the process that started this one. */
static inline double peak_bytes(void) {
    double kilobytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    for (char line[256]; status && fgets(line, sizeof line, status);) {
        if (strncmp(line, "VmHWM:", 6) == 0) {
            kilobytes = strtod(line + 6, NULL);
        }
    }
    if (status) {
        (void)fclose(status);
    }
    return 1024 * kilobytes;
}

#endif
