/* Points that visit the other ranks, one after another, for what no rank can do with its own sources. Each rank has the
 * guests of one rank at a time. */
#ifndef BYW_RANKS_TOUR_H
#define BYW_RANKS_TOUR_H

#include "ranks/ranks.h"

typedef struct {
    int64_t count;
    const double *points; /* 3 x count */
    size_t size;          /* of a point's record, which goes with it and comes back changed */
    void *records;
} travellers;

typedef struct {
    /* Whether one of this rank's points is to visit that rank. NULL if all are. */
    bool (*visits)(const void *context, int64_t point, int rank);
    byw_status (*serve)(const void *context, int from_rank, const travellers *guests);
    const void *context;
} tour;

byw_status bywi_run_tour(const rank_group *ranks, const tour *plan, const travellers *own);

#endif
