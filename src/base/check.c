/* Checks of arguments, with the messages that refuse them. */
#include "base/check.h"
#include "base/parallel.h"

#include "base/threads.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Its top bit is set for NaN and infinity, whose exponent carries into it. Bits are used so that a host which traps
 * invalid operations survives a NaN. */
static uint64_t carried_exponent(const double *value) {
    uint64_t bits = 0;
    memcpy(&bits, value, sizeof bits);
    return (bits & UINT64_C(0x7ff) << 52) + (UINT64_C(1) << 52);
}

typedef struct {
    const double *values;
    _Atomic uint64_t carries;
} finite_scan;

static void scan_exponents(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    finite_scan *scan = context;
    uint64_t carries = 0;
    for (int64_t i = first; i < last; i++) {
        carries |= carried_exponent(scan->values + i);
    }
    scan->carries |= carries;
}

int64_t bywi_find_not_finite(int64_t length, const double *values, int threads) {
    finite_scan scan = {.values = values};
    bywi_for_parts(bywi_threads_for(threads, length, 100000), length, scan_exponents, &scan);
    const uint64_t any = scan.carries;
    for (int64_t i = 0; any >> 63 && i < length; i++) {
        if (carried_exponent(values + i) >> 63) {
            return i;
        }
    }
    return -1;
}

byw_status bywi_check_finite(const char *name, int64_t count, int width, const double *values, int threads) {
    const int64_t bad = bywi_find_not_finite(count * width, values, threads);
    if (bad >= 0) {
        return BYWI_FAIL(BYW_ERROR_NOT_FINITE, "%s holds %g at index %" PRId64 " (counted from 0); pass finite values",
                         name, values[bad], bad / width);
    }
    return BYW_OK;
}

byw_status bywi_check_finite_set(const char *name, int64_t set, int64_t sets, int64_t count, int width,
                                 const double *values, int threads) {
    char label[128];
    (void)snprintf(label, sizeof label, "set %" PRId64 " of %s", set, name);
    return bywi_check_finite(sets > 1 ? label : name, count, width, values, threads);
}

byw_status bywi_check_positive(const char *name, double value) {
    if (!isfinite(value)) {
        return BYWI_FAIL(BYW_ERROR_NOT_FINITE, "%s is %g; pass a finite value above 0", name, value);
    }
    if (value <= 0) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "%s is %g; pass a value above 0", name, value);
    }
    return BYW_OK;
}

byw_status bywi_check_count(const char *name, int64_t count) {
    if (count < 0) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "the number of %s is %" PRId64 "; it cannot be negative", name, count);
    }
    if (count > MAX_POINTS) {
        return BYWI_FAIL(BYW_ERROR_LIMIT, "%" PRId64 " %s are past the limit of %" PRId64 "; pass fewer at a time",
                         count, name, MAX_POINTS);
    }
    return BYW_OK;
}

byw_status bywi_check_length(const char *name, int64_t length, int64_t width, int64_t count, const char *items) {
    /* A binding that has refused a rank's arguments passes this, so that the other ranks fail too. */
    if (length == -INT64_MAX) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "the arguments were refused; see the error there");
    }
    if (length != width * count) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "%s has length %" PRId64 "; pass %" PRId64 ", which is %" PRId64 " for each of %" PRId64 " %s",
                         name, length, width * count, width, count, items);
    }
    return BYW_OK;
}

byw_status bywi_check_scalar_length(const char *name, int64_t length, scalar_type scalar, int64_t width, int64_t count,
                                    const char *items) {
    if (scalar == SCALAR_COMPLEX && count > 0 && length == width / 2 * count) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "%s has length %" PRId64 ", as a real array would, but this kernel is complex; pass %" PRId64
                         " doubles, with each real part followed by its imaginary part",
                         name, length, width * count);
    }
    return bywi_check_length(name, length, width, count, items);
}

byw_status bywi_check_grid(const int64_t shape[3], const double origin[3], const double spacing[3], int64_t *count) {
    BYWI_REQUIRE(shape);
    BYWI_REQUIRE(origin);
    BYWI_REQUIRE(spacing);
    if (shape[0] < 1 || shape[1] < 1 || shape[2] < 1) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "the grid's shape %" PRId64 " x %" PRId64 " x %" PRId64 " is empty; give each axis at least 1",
                         shape[0], shape[1], shape[2]);
    }
    const double nodes = (double)shape[0] * (double)shape[1] * (double)shape[2];
    if (nodes > (double)MAX_POINTS) {
        return BYWI_FAIL(BYW_ERROR_LIMIT,
                         "the grid's shape gives %.3g nodes, past the limit of %" PRId64 "; split it or coarsen it",
                         nodes, MAX_POINTS);
    }
    BYWI_TRY(bywi_check_finite("the grid's origin", 3, 1, origin, 1));
    for (int k = 0; k < 3; k++) {
        BYWI_TRY(bywi_check_positive("the grid's spacing", spacing[k]));
        if (!isfinite(origin[k] + (double)shape[k] * spacing[k])) {
            return BYWI_FAIL(BYW_ERROR_LIMIT, "the grid's far corner overflows with spacing %g; use a smaller one",
                             spacing[k]);
        }
    }
    *count = (int64_t)nodes;
    return BYW_OK;
}

byw_status bywi_check_directions(int64_t count, const double *directions) {
    BYWI_TRY(bywi_check_finite("direction", count, 3, directions, 1));
    for (int64_t i = 0; i < count; i++) {
        if (directions[3 * i] == 0 && directions[3 * i + 1] == 0 && directions[3 * i + 2] == 0) {
            return BYWI_FAIL(BYW_ERROR_ARGUMENT, "direction %lld (from 0) is zero; give a vector along it",
                             (long long)i);
        }
    }
    return BYW_OK;
}
