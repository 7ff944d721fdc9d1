/* Packs multipoles by rank. A level has the same terms on every rank, and none where screening hides it. */
#include "sum/fmm/exchange.h"

#include "base/memory.h"
#include "sum/fmm/moves.h"

typedef struct {
    int64_t *export_places;
    int64_t *sent_starts, *received_starts; /* in bytes */
    char *exported;
} packing;

/* Sets the byte at which each cell's multipoles start, and each rank's. */
static byw_status lay_out(const fmm_run *run, const cell_traffic *cells, int64_t **places, int64_t **starts,
                          char **block) {
    const int rank_count = bywi_rank_count(run->shared->share->ranks);
    const int64_t count = cells->starts[rank_count];
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(*places, count + 1));
    BYWI_TRY(BYWI_ALLOCATE(*starts, rank_count + 1));
    for (int64_t i = 0; i < count; i++) {
        (*places)[i + 1] = (*places)[i] + run->levels[cells->cells[i].level].cell_bytes;
    }
    for (int rank = 0; rank <= rank_count; rank++) {
        (*starts)[rank] = (*places)[cells->starts[rank]];
    }
    return BYWI_ALLOCATE(*block, (*places)[count]);
}

static byw_status exchange(fmm_run *run, packing *job) {
    const graft *shared = run->shared;
    BYWI_TRY(lay_out(run, &shared->exports, &job->export_places, &job->sent_starts, &job->exported));
    BYWI_TRY(lay_out(run, &shared->imports, &run->import_places, &job->received_starts, &run->imported));
    for (int64_t i = 0; i < shared->exports.starts[bywi_rank_count(shared->share->ranks)]; i++) {
        const placed_cell at = shared->exports.cells[i];
        if (at.level >= run->first_level) {
            memcpy(job->exported + job->export_places[i], multipoles_of(run, at.level, at.cell),
                   (size_t)run->levels[at.level].cell_bytes);
        }
    }
    return bywi_exchange(shared->share->ranks, 1, job->exported, job->sent_starts, run->imported, job->received_starts);
}

byw_status bywi_fmm_exchange(fmm_run *run) {
    packing job = {0};
    const byw_status status = exchange(run, &job);
    free(job.export_places);
    free(job.sent_starts);
    free(job.received_starts);
    free(job.exported);
    return status;
}

void bywi_fmm_add_imports(const fmm_run *run, int level) {
    const precision chosen = run->space.sources->strengths.precision;
    const int64_t length = run->levels[level].cell_bytes / bytes_of(chosen);
    for (int64_t i = 0; i < import_count(run->shared); i++) {
        const placed_cell at = run->shared->imports.cells[i];
        if (at.level != level) {
            continue;
        }
        void *own = multipoles_of(run, level, at.cell);
        const void *imported = run->imported + run->import_places[i];
        for (int64_t k = 0; k < length; k++) {
            if (chosen == PRECISION_SINGLE) {
                ((float *)own)[k] += ((const float *)imported)[k];
            } else {
                ((double *)own)[k] += ((const double *)imported)[k];
            }
        }
    }
}
