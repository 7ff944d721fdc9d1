/* For many small contests at once, the winner among the ranks. */
#ifndef BYW_RANKS_ROWS_H
#define BYW_RANKS_ROWS_H

#include "ranks/ranks.h"

/* Each of `count` rows has `size` bytes, all of them doubles. It is replaced by the largest of the ranks' rows at its
 * place: the first value decides, at a tie the second, and so on. That takes a step for each value of a row. */
byw_status bywi_take_largest_rows(const rank_group *ranks, int64_t count, size_t size, void *rows);

#endif
