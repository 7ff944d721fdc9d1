/* Finds the levels that may have expansions, and their costs. */
#include "sum/fmm/levels.h"

#include "base/memory.h"

/* In screening lengths: the nearest target's distance from which the field counts as weakened, and as faint. Then the
 * largest side of a cell for a faint field, since an expansion is accurate against the field at its cell's edge. */
#define FADING_DISTANCE 0.5
#define FAINT_DISTANCE 9.0
#define FAINT_SIDE 2.0
#define LEAST_FADED_TOLERANCE 1e-14

/* The plan leaves room for a sum that needs so many more digits than the value. */
#define SPARE_DIGITS 2

/* The recurrence for a move loses a digit for every so many radians across its cells. */
#define PHASE_PER_LOST_DIGIT 17.0

/* The squared distance to a source that is within reach, or else infinity. */
static double find_source(const octree *sources, const double point[3], double reach) {
    int32_t waiting[8 * (MAX_TREE_DEPTH + 1)] = {0};
    for (int count = 1; count > 0;) {
        const int32_t at = waiting[--count];
        if (squared_distance_to(&sources->extents[at], point) > reach * reach) {
            continue;
        }
        const tree_cell *cell = &sources->cells[at];
        for (int64_t i = cell->first_point; is_leaf(sources, at) && i < cell->last_point; i++) {
            const double square = squared_distance3(point, sources->points + 3 * i);
            if (square <= reach * reach) {
                return square;
            }
        }
        for (int32_t child = cell[0].first_child; child < cell[1].first_child; child++) {
            waiting[count++] = child;
        }
    }
    return INFINITY;
}

typedef struct {
    const octree *sources;
    double screening;
    double near;     /* a target this near ends the search */
    double *nearest; /* so far, or up to FADING_DISTANCE screening lengths less; infinite past FAINT_DISTANCE */
} decay_search;

static double reach_of(const decay_search *search) {
    const double reach = smaller(FAINT_DISTANCE, search->screening * *search->nearest - FADING_DISTANCE);
    return larger(reach / search->screening, search->near);
}

static byw_status seek_nearer(const void *context, const travellers *targets) {
    const decay_search *search = context;
    for (int64_t i = 0; i<targets->count && * search->nearest> search->near;) {
        const double square = find_source(search->sources, targets->points + 3 * i, reach_of(search));
        if (square < INFINITY) {
            *search->nearest = sqrt(square);
        } else {
            i++;
        }
    }
    return BYW_OK;
}

/* The screening lengths between the sources and the nearest target, or up to FADING_DISTANCE more. 0 if they are few,
 * and infinite past FAINT_DISTANCE. A target on the surface may be a spacing from the nearest source. */
static byw_status find_least_decay(const octree *sources, const source_share *share, const octree *targets,
                                   double screening, double *decay) {
    double nearest = INFINITY;
    const decay_search search = {.sources = sources,
                                 .screening = screening,
                                 .near = larger(FADING_DISTANCE / screening, 1),
                                 .nearest = &nearest};
    travellers own = {.count = targets->count, .points = targets->points, .size = sizeof(double)};
    BYWI_TRY(seek_nearer(&search, &own));
    BYWI_TRY(bywi_combine(share->ranks, COMBINE_LEAST, 1, &nearest));
    if (is_shared(share->ranks) && nearest > search.near) {
        double *reaches = NULL;
        BYWI_TRY(BYWI_ALLOCATE(reaches, own.count));
        for (int64_t i = 0; i < own.count; i++) {
            reaches[i] = reach_of(&search);
        }
        own.records = reaches;
        const byw_status status = bywi_tour_nearer_ranks(share, &own, seek_nearer, &search);
        free(reaches);
        BYWI_TRY(status);
        BYWI_TRY(bywi_combine(share->ranks, COMBINE_LEAST, 1, &nearest));
    }
    *decay = nearest > search.near ? screening * nearest : 0;
    return BYW_OK;
}

static bool may_expand(const pair_sum *sum, const far_field *far, const translation_scale *scale, double tolerance) {
    const double strictest = tolerance * pow(10, -SPARE_DIGITS);
    if (scale->faint ? scale->parameters->screening * scale->side > FAINT_SIDE : is_screened(scale, strictest)) {
        return !scale->faint;
    }
    return scale->parameters->wavenumber * scale->side <= PHASE_PER_LOST_DIGIT * (16 + log10(tolerance)) &&
           far->recipe->far_terms(scale, LEAST_FAR_GAP, far->terms(sum, BYW_DOUBLE_LAYER, strictest)) <= MAX_TERMS;
}

byw_status bywi_fmm_levels(const octree *sources, const source_share *share, const octree *targets,
                           const kernel_instance *kernel, precision chosen, double tolerance, level_table *table) {
    const pair_sum *sum = typical_sum(kernel);
    const far_field *far = sum->loops[chosen]->far;
    const double screening = kernel->parameters.screening;
    double decay = 0;
    BYWI_TRY(screening > 0 ? find_least_decay(sources, share, targets, screening, &decay) : BYW_OK);
    const double fading = exp(-decay);
    const bool faint = fading < 1 && fading * tolerance < LEAST_FADED_TOLERANCE;
    *table = (level_table){.has_length = !far->recipe->shared,
                           .fading = faint ? 1 : fading,
                           .faint = faint,
                           .first_level = SOURCE_LEVEL,
                           .leaf_level = SOURCE_LEVEL};
    tolerance *= table->fading;
    const int least_terms = far->terms(sum, BYW_DOUBLE_LAYER, tolerance);
    for (int level = SOURCE_LEVEL; level <= sources->frame.depth; level++) {
        const translation_scale scale = {
            .parameters = &kernel->parameters, .side = cell_side(&sources->frame, level), .faint = table->faint};
        if (!may_expand(sum, far, &scale, tolerance)) {
            table->first_level = level + 1;
        }
        if (chosen == PRECISION_SINGLE && level < sources->frame.coarse_depth &&
            !keeps_exponent(scale.parameters->wavenumber * ROUNDED_LEAF_SIDES * scale.side, tolerance)) {
            table->leaf_level = level + 1;
        }
        /* No level counts as cheaper than Laplace's, since the defects are summed on the same plan. */
        const int terms =
            is_screened(&scale, tolerance) ? 0 : far->recipe->far_terms(&scale, LEAST_FAR_GAP, least_terms);
        table->costs[level] = far->costs(sum, far->lanes, (int)max_int64(terms, least_terms));
    }
    return BYW_OK;
}
