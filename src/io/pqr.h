/* The atoms of a PQR file. */
#ifndef BYW_IO_PQR_H
#define BYW_IO_PQR_H

#include "base/error.h"

#include <stdio.h>

/* Each array may be NULL. Atoms past the capacity are counted but not stored. */
typedef struct {
    int64_t capacity, count;
    double *centers; /* 3 x capacity */
    double *charges, *radii;
} atom_arrays;

/* One pass, with no allocation. path is for messages. */
byw_status bywi_read_pqr_stream(FILE *file, const char *path, atom_arrays *atoms);
byw_status bywi_read_pqr(const char *path, atom_arrays *atoms);

#endif
