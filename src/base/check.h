/* Checks of arguments, each with its message. */
#ifndef BYW_BASE_CHECK_H
#define BYW_BASE_CHECK_H

#include "base/error.h"
#include "base/scalar.h"

/* The most nodes, targets or atoms in one handle: indices are 32-bit. */
#define MAX_POINTS INT64_C(2000000000)

/* An array may be NULL if it is empty. */
#define BYWI_CHECK_ARRAY(pointer, length)                                                                              \
    ((length) > 0 && !(pointer)                                                                                        \
         ? BYWI_FAIL(BYW_ERROR_ARGUMENT, "%s: %s is NULL; pass a valid one", __func__, #pointer)                       \
         : BYW_OK)
#define BYWI_REQUIRE(pointer) BYWI_TRY(BYWI_CHECK_ARRAY(pointer, 1))

/* The index of the first NaN or infinity, or -1. */
int64_t bywi_find_not_finite(int64_t length, const double *values, int threads);
/* values is width x count. The message gives the item's index, from 0. */
byw_status bywi_check_finite(const char *name, int64_t count, int width, const double *values, int threads);
/* The same for one of several sets. */
byw_status bywi_check_finite_set(const char *name, int64_t set, int64_t sets, int64_t count, int width,
                                 const double *values, int threads);
/* 3 x count, finite, and none of them zero. */
byw_status bywi_check_directions(int64_t count, const double *directions);
/* Finite and above zero. */
byw_status bywi_check_positive(const char *name, double value);
/* From 0 to MAX_POINTS. */
byw_status bywi_check_count(const char *name, int64_t count);
/* length must be width x count. `items` says what count counts, as in "nodes". */
byw_status bywi_check_length(const char *name, int64_t length, int64_t width, int64_t count, const char *items);
/* The same for real or complex numbers. width is still in doubles. */
byw_status bywi_check_scalar_length(const char *name, int64_t length, scalar_type scalar, int64_t width, int64_t count,
                                    const char *items);
/* A grid's description. *count receives its number of nodes, which is at most MAX_POINTS. */
byw_status bywi_check_grid(const int64_t shape[3], const double origin[3], const double spacing[3], int64_t *count);

#endif
