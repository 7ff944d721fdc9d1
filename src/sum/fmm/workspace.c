/* Finds room for a sum's expansions, and the operators that move them. */
#include "sum/fmm/workspace.h"

#include "base/memory.h"

/* A kernel with a length sums its defects with Laplace's kernel. Their errors do not cancel those of its own sum, as
 * they do for Laplace, so they must be smaller. */
#define DEFECT_TOLERANCE_SHARE 0.25

static bool sum_has_length(const fmm_run *run) {
    return !run->loops->far->recipe->shared;
}

static translation_scale scale_at(const fmm_run *run, int level) {
    return (translation_scale){.parameters = run->space.sources->parameters,
                               .side = cell_side(&run->plan->sources->frame, level),
                               .faint = run->plan->faint};
}

static bool is_screened_at(const fmm_run *run, int level, double tolerance) {
    const translation_scale scale = scale_at(run, level);
    return sum_has_length(run) && is_screened(&scale, tolerance);
}

/* All but the places in the workspace and the operators. The space gets the terms of a small cell. */
static void make_run(const fmm *method, const pair_sum *sum, const plain_sources *sources, double tolerance,
                     fmm_run *run) {
    const fmm_plan *plan = &method->plan;
    const precision chosen = sources->strengths.precision;
    const far_field *far = sum->loops[chosen]->far;
    tolerance *= plan->fading * (plan->has_length && far->recipe->shared ? DEFECT_TOLERANCE_SHARE : 1);
    *run = (fmm_run){.plan = plan,
                     .shared = method->shared,
                     .loops = sum->loops[chosen],
                     .space = {.sum = sum, .sources = sources, .terms = far->terms(sum, sources->layers, tolerance)}};
    run->first_level = sum_has_length(run) ? plan->first_level : SOURCE_LEVEL;
    while (run->first_level <= plan->last_level && is_screened_at(run, run->first_level, tolerance)) {
        run->first_level++;
    }
    run->with_remote = !is_screened_at(run, (int)max_int64(run->first_level - 1, SOURCE_LEVEL), tolerance);
    int most = 0;
    for (int level = run->first_level; level <= plan->last_level; level++) {
        const translation_scale scale = scale_at(run, level);
        const int terms = far->recipe->far_terms(&scale, LEAST_FAR_GAP, run->space.terms);
        run->levels[level].terms = terms;
        run->levels[level].cell_bytes =
            (int64_t)sources->sets * sum->channels * expansion_stride(terms) * bytes_of(chosen);
        most = (int)max_int64(most, terms);
    }
    run->scratch_bytes = QUEUE_BYTES + expansion_scratch_bytes(sum, sources->sets, most);
    /* On several ranks it ends with room for one cell's multipoles. */
    run->scratch_bytes +=
        run->shared ? (int64_t)sources->sets * sum->channels * expansion_stride(most) * bytes_of(chosen) : 0;
}

/* Returns the bytes of the workspace, and places the run in it unless that is NULL. */
static int64_t lay_out(fmm_run *run, int threads, char *workspace) {
    const fmm_plan *plan = run->plan;
    int64_t used = 0;
    for (int level = run->first_level; level <= plan->last_level; level++) {
        run_level *own = &run->levels[level];
        own->multipoles = workspace ? workspace + used : NULL;
        used += own->cell_bytes * (plan->expanded_starts[level + 1] - plan->expanded_starts[level]);
        own->locals = workspace ? workspace + used : NULL;
        used += own->cell_bytes * (plan->box_starts[level + 1] - plan->box_starts[level]);
    }
    run->scratch = workspace ? workspace + used : NULL;
    return used + threads * run->scratch_bytes;
}

/* A kernel with no length asks for all, since they serve every level. */
static translation_request request_for(const fmm_run *run, int level) {
    const int terms = run->levels[level].terms;
    translation_request request = {.recipe = run->loops->far->recipe,
                                   .scale = scale_at(run, level),
                                   .precision = run->space.sources->strengths.precision};
    bywi_request_far_classes(sum_has_length(run) ? run->plan->far_classes[level] : UINT64_MAX, run->space.terms, terms,
                             &request);
    if (level > run->first_level || !sum_has_length(run)) {
        request.terms[CLASS_TO_PARENT] = request.terms[CLASS_TO_CHILD] =
            (int)max_int64(terms, run->levels[level - 1].terms);
    }
    return request;
}

int64_t bywi_fmm_growth(const fmm *method, const pair_sum *sum, const plain_sources *sources,
                        const byw_options *options) {
    static const translation_cache empty;
    fmm_run run;
    make_run(method, sum, sources, sum_tolerance(options), &run);
    /* The old workspace goes only once the new one is there. */
    const int64_t workspace = lay_out(&run, options->threads, NULL);
    int64_t bytes = workspace > method->workspace_bytes ? workspace : 0;
    for (int level = run.first_level; sum_has_length(&run) && level <= run.plan->last_level; level++) {
        const translation_request request = request_for(&run, level);
        bytes += bywi_translation_bytes(&request, method->stores ? &method->stores[level].cache : &empty);
    }
    return bytes;
}

static byw_status find_own_translations(fmm *method, int threads, int level, fmm_run *run) {
    run_level *own = &run->levels[level];
    if (own->terms > MAX_TERMS) {
        return BYWI_FAIL(BYW_ERROR_LIMIT,
                         "at this tolerance and wavenumber the FMM needs more than %d degrees; use a looser tolerance, "
                         "or set summation to direct",
                         MAX_TERMS);
    }
    if (!method->stores) {
        BYWI_TRY(BYWI_ALLOCATE_ZEROED(method->stores, run->plan->last_level + 1));
    }
    level_store *store = &method->stores[level];
    const translation_request request = request_for(run, level);
    bywi_radial_scale(request.scale.parameters, request.scale.side, request.recipe->scalar, own->terms, &store->radial);
    own->radial = &store->radial;
    method->store_bytes += bywi_translation_bytes(&request, &store->cache);
    const byw_status status = bywi_find_translations(&request, threads, &store->cache, &own->translations);
    method->store_bytes -= bywi_translation_bytes(&request, &store->cache);
    return status;
}

byw_status bywi_fmm_start(fmm *method, const pair_sum *sum, const plain_sources *sources, const byw_options *options,
                          fmm_run *run) {
    make_run(method, sum, sources, sum_tolerance(options), run);
    const int64_t bytes = lay_out(run, options->threads, NULL);
    if (bytes > method->workspace_bytes) {
        BYWI_TRY(BYWI_RESIZE(method->workspace, 0, bytes));
        method->workspace_bytes = bytes;
    }
    (void)lay_out(run, options->threads, method->workspace);
    for (int level = run->first_level; level <= run->plan->last_level; level++) {
        if (sum_has_length(run)) {
            BYWI_TRY(find_own_translations(method, options->threads, level, run));
        } else if (level == SOURCE_LEVEL) {
            const translation_request request = request_for(run, level);
            BYWI_TRY(bywi_find_translations(&request, options->threads, request.recipe->shared,
                                            &run->levels[level].translations));
        } else {
            run->levels[level].translations = run->levels[SOURCE_LEVEL].translations;
        }
    }
    return BYW_OK;
}

void bywi_fmm_free(fmm *method) {
    for (int level = 0; method->stores && level <= method->plan.last_level; level++) {
        bywi_translation_cache_clear(&method->stores[level].cache);
    }
    free(method->stores);
    bywi_fmm_plan_free(&method->plan);
    free(method->workspace);
    *method = (fmm){0};
}
