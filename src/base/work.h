/* Where a potential's time went, for bench/. */
#ifndef BYW_BASE_WORK_H
#define BYW_BASE_WORK_H

#include "base/threads.h"

typedef enum {
    STAGE_TREES,
    STAGE_CONTACTS,
    STAGE_LISTS,
    STAGE_MULTIPOLES,   /* items: sources times channels times coefficients */
    STAGE_TRANSLATIONS, /* items: multiply-adds */
    STAGE_LOCALS,       /* items: targets times fields times coefficients */
    STAGE_PLAIN,        /* items: pairs */
    STAGE_NEAR,         /* items: pairs, idle lanes included */
    STAGE_COUNT
} work_stage;

typedef struct {
    double seconds[STAGE_COUNT], items[STAGE_COUNT];
} work_log;

/* Books the time since *started, which then becomes now. */
static inline void bywi_log_work(work_log *log, work_stage stage, double *started, double items) {
    const double now = bywi_seconds();
    log->seconds[stage] += now - *started;
    log->items[stage] += items;
    *started = now;
}

#endif
