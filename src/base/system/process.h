/* What the operating system knows of this process: its memory, its processors and its forks. */
#ifndef BYW_BASE_SYSTEM_PROCESS_H
#define BYW_BASE_SYSTEM_PROCESS_H

#include <stdbool.h>
#include <stddef.h>

enum { CACHE_LINE = 64 };

/* A block for free(), or NULL. It starts on a cache line, but on Windows, where it is aligned to 16 bytes only and
 * src/meson.build sees to it that no instruction needs more. */
void *bywi_system_allocate(size_t bytes);

/* In bytes, and infinite if unknown. */
double bywi_machine_memory(void);
/* In bytes, and infinite if there is none. With `less_use`, what is left of it. */
double bywi_process_memory_limit(bool less_use);

/* Of the whole machine, whichever of them this process may use. At least 1. */
int bywi_processor_count(void);

/* Has each child of fork call in_child. True if this process is, or may be, such a child already. */
bool bywi_watch_forks(void (*in_child)(void));

#endif
