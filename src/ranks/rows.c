/* Combines one column after another. A row that has lost offers nothing in the columns after. */
#include "ranks/rows.h"

#include "base/memory.h"

#include <math.h>

static byw_status compare_columns(const rank_group *ranks, int64_t count, int64_t width, double *rows, double *column) {
    for (int64_t k = 0; k < width; k++) {
        for (int64_t i = 0; i < count; i++) {
            column[i] = rows[width * i + k];
        }
        BYWI_TRY(bywi_combine(ranks, COMBINE_LARGEST, count, column));
        for (int64_t i = 0; i < count; i++) {
            double *row = rows + width * i;
            for (int64_t later = k + 1; row[k] < column[i] && later < width; later++) {
                row[later] = -INFINITY;
            }
            row[k] = column[i];
        }
    }
    return BYW_OK;
}

byw_status bywi_take_largest_rows(const rank_group *ranks, int64_t count, size_t size, void *rows) {
    if (!is_shared(ranks)) {
        return BYW_OK;
    }
    double *column = NULL;
    BYWI_TRY(BYWI_ALLOCATE(column, count));
    const byw_status status = compare_columns(ranks, count, (int64_t)(size / sizeof *column), rows, column);
    free(column);
    return status;
}
