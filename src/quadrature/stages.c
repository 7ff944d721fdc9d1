/* The stages of the search in their order: band and roots for each level, then shares, bodies, necks and needs. */
#include "quadrature/stages.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/levels/needs.h"
#include "quadrature/search/lost.h"
#include "quadrature/search/roots.h"
#include "quadrature/search/seeds.h"
#include "quadrature/topology/bodies.h"
#include "quadrature/topology/necks.h"
#include "quadrature/topology/numbering.h"

typedef struct {
    const sheet_search *search;
    sheets *found;
    bool has_earlier; /* nodes, on any rank */
    regions regions;
    lattice_level levels[MAX_LEVELS];
    cell_set seed_corners;
    key_list seeds;
    float *bends;
    int32_t *level_order;
} stages;

/* Every piece of surface that the level reaches has an earlier node, a demand or a root of the level before. */
static byw_status gather_seeds(stages *job, const lattice *grid, int64_t first_root) {
    const node_range *earlier = &job->search->earlier;
    const layout *plan = job->search->plan;
    bywi_cells_clear(&job->seed_corners);
    for (int64_t node = earlier->first; node < earlier->end; node++) {
        BYWI_TRY(bywi_add_seed(grid, earlier->quadrature->points + 3 * node, &job->seed_corners));
    }
    for (int64_t i = 0; i < plan->demand_count; i++) {
        BYWI_TRY(bywi_add_seed(grid, plan->demands[i].center, &job->seed_corners));
    }
    for (int64_t place = first_root; place < job->found->place_count; place++) {
        BYWI_TRY(bywi_add_seed(grid, job->found->roots[place].point, &job->seed_corners));
    }
    job->seeds.count = 0;
    return bywi_list_seeds(&job->seed_corners, &job->seeds);
}

static byw_status search_level(stages *job, int level) {
    const sheet_search *search = job->search;
    lattice *grid = &job->levels[level].grid;
    band *blocks = &job->levels[level].blocks;
    BYWI_TRY(bywi_lattice_cover(search->surface, search->plan, level, search->options, grid));
    grid->regions = &job->regions;
    const bool follows = level > 0 || (!has_hints(search->surface) && job->has_earlier);
    if (follows) {
        BYWI_TRY(gather_seeds(job, grid, level > 0 ? job->levels[level - 1].blocks.starts[0] : 0));
    }
    BYWI_TRY(follows ? bywi_blocks_follow(grid, &job->seeds, blocks) : bywi_blocks_build(grid, blocks));
    BYWI_TRY(bywi_find_roots(grid, blocks, job->found));
    BYWI_TRY(bywi_find_lost(grid, blocks, job->found));
    free(blocks->values);
    blocks->values = NULL;
    return BYW_OK;
}

static void share_roots(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const stages *job = context;
    for (int64_t place = first; place < last; place++) {
        root *each = &job->found->roots[place];
        job->found->blends[place] = each->found ? bywi_blend_at(&job->regions, each->level, each->point) : (blend){0};
        each->found = job->found->blends[place].share > 0;
    }
}

/* Leaves out the roots that have no share, and measures the curvature of the others in the spacings at their places. */
static byw_status blend_levels(stages *job) {
    sheets *found = job->found;
    BYWI_TRY(BYWI_ALLOCATE(found->blends, found->place_count));
    BYWI_TRY(bywi_for_chunks_reporting(job->search->options, "blends", found->place_count, 512, share_roots, job));
    found->curvature = 0;
    for (int64_t place = 0; place < found->place_count; place++) {
        const root *each = &found->roots[place];
        const double scale = found->blends[place].spacing / level_spacing(&job->regions, each->level);
        found->curvature = larger(found->curvature, each->found ? each->sharpness * scale : 0);
    }
    return BYW_OK;
}

static byw_status measure_necks(stages *job) {
    sheets *found = job->found;
    if (found->level_count > 1) {
        BYWI_TRY(BYWI_ALLOCATE(job->level_order, found->count));
    }
    found->thinnest = INFINITY;
    for (int level = 0; level < found->level_count; level++) {
        sheets own = *found;
        if (job->level_order) {
            own.order = job->level_order;
            own.count = 0;
            for (int64_t i = 0; i < found->count; i++) {
                if (found->roots[found->order[i]].level == level) {
                    own.order[own.count++] = found->order[i];
                }
            }
        }
        BYWI_TRY(bywi_measure_necks(&job->levels[level].grid, &job->levels[level].blocks, &own));
        found->thinnest = smaller(found->thinnest, own.thinnest / (1 << level));
    }
    return BYW_OK;
}

static byw_status combine_extremes(const rank_group *ranks, sheets *found) {
    double least[2] = {found->thinnest, -found->curvature};
    BYWI_TRY(bywi_combine(ranks, COMBINE_LEAST, 2, least));
    found->thinnest = least[0];
    found->curvature = -least[1];
    return BYW_OK;
}

static byw_status run_stages(stages *job) {
    const sheet_search *search = job->search;
    sheets *found = job->found;
    BYWI_TRY(bywi_regions_build(search->options->ranks, search->plan, search->surface->lower, false, &job->regions));
    job->has_earlier = bywi_any_rank(search->options->ranks, search->earlier.end > search->earlier.first);
    found->level_count = job->regions.count + 1;
    for (int level = 0; level < found->level_count; level++) {
        BYWI_TRY(search_level(job, level));
    }
    BYWI_TRY(found->level_count > 1 ? blend_levels(job) : BYW_OK);
    BYWI_TRY(bywi_label_bodies(job->levels, found));
    if (search->numbers_by_place || job->has_earlier) {
        BYWI_TRY(bywi_number_bodies(search->numbers_by_place ? NULL : &search->earlier, search->options, found));
    }
    if (!search->finds_needs) {
        return measure_necks(job);
    }
    BYWI_TRY(BYWI_ALLOCATE(job->bends, found->place_count));
    for (int64_t place = 0; place < found->place_count; place++) {
        job->bends[place] = found->roots[place].sharpness;
    }
    BYWI_TRY(measure_necks(job));
    return bywi_find_needs(job->levels, job->bends, search->plan->accuracy, found);
}

byw_status bywi_sheets_find(const sheet_search *search, sheets *found) {
    stages job = {.search = search, .found = found};
    byw_status status = run_stages(&job);
    status = status == BYW_OK ? combine_extremes(search->options->ranks, found) : status;
    for (int level = 0; level < found->level_count; level++) {
        bywi_blocks_clear(&job.levels[level].blocks);
    }
    bywi_regions_clear(&job.regions);
    bywi_cells_clear(&job.seed_corners);
    free(job.seeds.keys);
    free(job.bends);
    free(job.level_order);
    return status;
}

void bywi_sheets_clear(sheets *found) {
    free(found->roots);
    free(found->blends);
    free(found->needs);
    free(found->order);
    free(found->lost);
}
