/* A file that replaces its path only once it is complete. */
#ifndef BYW_IO_OUTPUT_FILE_H
#define BYW_IO_OUTPUT_FILE_H

#include "base/error.h"

#include <stddef.h>

typedef struct output_file output_file;

/* Starts a temporary file beside the path. The path must outlive the handle. */
byw_status bywi_output_open(const char *path, output_file **out);
/* The first failure is kept for bywi_output_commit, and later writes do nothing. */
void bywi_output_write(output_file *file, const void *bytes, size_t size);
void bywi_output_text(output_file *file, const char *text);
/* Reports any failure that can show before the old file is touched. No write may follow. */
byw_status bywi_output_finish(output_file *file);
/* Leaves the old file, and frees the handle. NULL is fine. */
void bywi_output_discard(output_file *file);
/* Moves the file into place, or after a failure removes it. Frees the handle either way. */
byw_status bywi_output_commit(output_file *file);

#endif
