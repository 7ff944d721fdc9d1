/* The room and the operators of the FMM's sums. */
#ifndef BYW_SUM_FMM_WORKSPACE_H
#define BYW_SUM_FMM_WORKSPACE_H

#include "sum/fmm/plan.h"
#include "sum/shared/graft.h"

/* What a level keeps for a kernel with a length. */
typedef struct {
    translation_cache cache;
    radial_scale radial; /* of the latest run */
} level_store;

typedef struct {
    fmm_plan plan;
    const graft *shared; /* borrowed, and the plan's sources are its tree; NULL on one rank */
    level_store *stores; /* one per level, once a kernel with a length has been summed; otherwise NULL */
    int64_t store_bytes; /* of their operators */
    /* Multipoles, local expansions and each thread's scratch. It only grows, so a repeated sum allocates nothing. */
    char *workspace;
    int64_t workspace_bytes;
} fmm;

/* Moves wait in a queue for each class, so that vectors are full and an operator is used while it is in cache. */
enum { QUEUE_LENGTH = 48, MAX_BOX_GRAIN = 128 };

/* The chunks of boxes set the order of their moves, and so the rounding. They are always cut for so many threads. */
enum { USUAL_THREADS = 4 };

typedef struct {
    expansion_move moves[QUEUE_LENGTH];
    int64_t count;
    const translation *moving;
    int from_level, to_level;
} move_queue;

enum { QUEUE_BYTES = (FAR_CLASSES * sizeof(move_queue) / 64 + 1) * 64 };

typedef struct {
    int terms;
    int64_t cell_bytes;
    const radial_scale *radial;
    translation_set translations; /* within this level, and between it and the one above */
    char *multipoles;             /* from the level's first slot on */
    char *locals;                 /* by box */
} run_level;

typedef struct {
    const fmm_plan *plan;
    const sum_loops *loops;
    expansion_space space; /* with what is the same for all levels and threads */
    int first_level;       /* with expansions. It is past the plan's last if screening leaves only neighbours. */
    bool with_remote;      /* false if screening hides the remote cells */
    run_level levels[MAX_TREE_DEPTH + 1];
    char *scratch;
    int64_t scratch_bytes;
    const graft *shared;
    char *imported;         /* the imports' multipoles; NULL while only the home sources are expanded */
    int64_t *import_places; /* the byte at which each starts */
    sum_records sums;
    int level;
    atomic_llong multiply_adds;
} fmm_run;

/* The bytes that bywi_fmm_start would allocate. */
int64_t bywi_fmm_growth(const fmm *method, const pair_sum *sum, const plain_sources *sources,
                        const byw_options *options);
/* Lays a run out in the workspace, which grows if it must, and finds its translations. The caller sets the sums. */
byw_status bywi_fmm_start(fmm *method, const pair_sum *sum, const plain_sources *sources, const byw_options *options,
                          fmm_run *run);
void bywi_fmm_free(fmm *method);

#endif
