/* Packs multipoles by rank. A level has the same terms on every rank, and none where screening hides it. */
#include "sum/fmm/exchange.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "sum/fmm/moves.h"

static void add_multipoles(const fmm_run *run, int level, const void *from, void *to) {
    const precision chosen = run->space.sources->strengths.precision;
    for (int64_t k = 0; k < run->levels[level].cell_bytes / bytes_of(chosen); k++) {
        if (chosen == PRECISION_SINGLE) {
            ((float *)to)[k] += ((const float *)from)[k];
        } else {
            ((double *)to)[k] += ((const double *)from)[k];
        }
    }
}

void bywi_fmm_form_home(const fmm_run *run, int thread, placed_cell at, void *multipoles) {
    const octree *tree = &run->shared->tree;
    const expansion_space space = thread_space(run, thread, at.level);
    const expansion_cell cell = cell_at(tree, at.level, at.cell);
    void *spare = run->scratch + (thread + 1) * run->scratch_bytes - run->levels[at.level].cell_bytes;
    clear_expansions(run, at.level, multipoles);
    for (index_range home = {.last = tree->cells[at.cell].first_point};
         next_home_run(run->shared->share, tree, tree->cells[at.cell].last_point, &home);) {
        run->loops->far->form(&space, &cell, home, spare);
        add_multipoles(run, at.level, spare, multipoles);
    }
}

typedef struct {
    const fmm_run *run;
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

/* An export below a leaf of this rank's FMM has no multipole yet. */
static void pack_exports(void *context, int64_t first, int64_t last, int thread) {
    const packing *job = context;
    const fmm_run *run = job->run;
    for (int64_t i = first; i < last; i++) {
        const placed_cell at = run->shared->exports.cells[i];
        char *packed = job->exported + job->export_places[i];
        if (at.level < run->first_level) {
            continue;
        }
        if (run->plan->slots[at.cell] > 0) {
            memcpy(packed, multipoles_of(run, at.level, at.cell), (size_t)run->levels[at.level].cell_bytes);
        } else {
            bywi_fmm_form_home(run, thread, at, packed);
        }
    }
}

static byw_status exchange(fmm_run *run, int threads, packing *job) {
    const graft *shared = run->shared;
    BYWI_TRY(lay_out(run, &shared->exports, &job->export_places, &job->sent_starts, &job->exported));
    BYWI_TRY(lay_out(run, &shared->imports, &run->import_places, &job->received_starts, &run->imported));
    bywi_for_chunks(threads, shared->exports.starts[bywi_rank_count(shared->share->ranks)], 64, pack_exports, job);
    return bywi_exchange(shared->share->ranks, 1, job->exported, job->sent_starts, run->imported, job->received_starts);
}

byw_status bywi_fmm_exchange(fmm_run *run, int threads) {
    packing job = {.run = run};
    const byw_status status = exchange(run, threads, &job);
    free(job.export_places);
    free(job.sent_starts);
    free(job.received_starts);
    free(job.exported);
    return status;
}

void bywi_fmm_add_imports(const fmm_run *run, int level) {
    for (int64_t i = 0; i < import_count(run->shared); i++) {
        const placed_cell at = run->shared->imports.cells[i];
        if (at.level == level) {
            add_multipoles(run, level, run->imported + run->import_places[i], multipoles_of(run, level, at.cell));
        }
    }
}
