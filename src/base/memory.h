/* Checked allocation. Every heap block of the library comes from here and goes back through free(). */
#ifndef BYW_BASE_MEMORY_H
#define BYW_BASE_MEMORY_H

#include "base/error.h"

#include <stdlib.h>

/* count items of `size` bytes, aligned for vectors. A count of 0 gives a valid block. On failure or overflow it
 * records a message and returns NULL. */
void *bywi_allocate(int64_t count, size_t size);
void *bywi_allocate_zeroed(int64_t count, size_t size);
/* Moves the first `kept` items to a block of `count`, and frees the old one. On failure the old block stays. */
byw_status bywi_resize(void *pointer_to_block, int64_t kept, int64_t count, size_t size);

/* Each sets `pointer` and yields a status. */
#define BYWI_ALLOCATE(pointer, count)                                                                                  \
    (((pointer) = bywi_allocate(count, sizeof *(pointer))) ? BYW_OK : BYW_ERROR_MEMORY)
#define BYWI_ALLOCATE_ZEROED(pointer, count)                                                                           \
    (((pointer) = bywi_allocate_zeroed(count, sizeof *(pointer))) ? BYW_OK : BYW_ERROR_MEMORY)
#define BYWI_RESIZE(pointer, kept, count) bywi_resize(&(pointer), kept, count, sizeof *(pointer))

/* Allocates a copy, unless values is NULL. */
byw_status bywi_copy_values(const double *values, int64_t length, double **copy);

/* Refuses with BYW_ERROR_LIMIT, before any work, a job that needs more bytes than the machine, the container, the
 * process's limit or `memory_limit` (0 for none) allows. The message reads "<job> needs about ...; <remedy>". */
byw_status bywi_require_memory(double bytes, double memory_limit, const char *job, const char *remedy);
/* The same for a job that holds some bytes and has yet to allocate `more`. Those must also fit in what is left of
 * the process's limit and the container's. */
byw_status bywi_require_more_memory(double held, double more, double memory_limit, const char *job, const char *remedy);
/* The most that `more` could be. */
double bywi_memory_room(double held, double memory_limit);
/* What the processes of this machine, or of its container, have together. Infinite if that is unknown. */
double bywi_memory_of_all(void);
/* What is left of the process's limit. Infinite if it has none. */
double bywi_address_room(void);

#endif
