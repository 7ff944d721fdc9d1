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
    const bool follows = level > 0 || (!has_hints(search->surface) && search->earlier.end > search->earlier.first);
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

static byw_status run_stages(stages *job) {
    const sheet_search *search = job->search;
    sheets *found = job->found;
    BYWI_TRY(bywi_regions_build(search->options->ranks, search->plan, search->surface->lower, false, &job->regions));
    found->level_count = job->regions.count + 1;
    for (int level = 0; level < found->level_count; level++) {
        BYWI_TRY(search_level(job, level));
    }
    BYWI_TRY(found->level_count > 1 ? blend_levels(job) : BYW_OK);
    BYWI_TRY(bywi_label_bodies(job->levels, found));
    BYWI_TRY(bywi_number_bodies(search->numbers_by_place ? NULL : &search->earlier, search->options->threads, found));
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

static byw_status find_sheets(const sheet_search *search, sheets *found) {
    stages job = {.search = search, .found = found};
    const byw_status status = run_stages(&job);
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

/* For now every rank searches everything, from all earlier nodes and demands, and keeps a run of the roots. */
static byw_status find_whole(const sheet_search *search, gathering all[5], byw_quadrature *whole, sheets *found) {
    const rank_group *ranks = search->options->ranks;
    byw_options options = *search->options;
    options.ranks = NULL;
    layout plan = *search->plan;
    sheet_search alone = *search;
    alone.options = &options;
    alone.plan = &plan;
    BYWI_TRY(bywi_gather(ranks, plan.demand_count, sizeof *plan.demands, plan.demands, &all[0]));
    plan.demand_count = all[0].count;
    plan.demands = all[0].items;
    const byw_quadrature *old = search->earlier.quadrature;
    if (old) {
        const int64_t first = search->earlier.first, count = search->earlier.end - first;
        BYWI_TRY(bywi_gather(ranks, count, 3 * sizeof(double), old->points + 3 * first, &all[1]));
        BYWI_TRY(bywi_gather(ranks, count, 3 * sizeof(double), old->normals + 3 * first, &all[2]));
        BYWI_TRY(bywi_gather(ranks, count, sizeof(int32_t), old->bodies + first, &all[3]));
        if (old->lattice_spacings) {
            BYWI_TRY(bywi_gather(ranks, count, sizeof(double), old->lattice_spacings + first, &all[4]));
        }
        whole->spacing = old->spacing;
        whole->points = all[1].items;
        whole->normals = all[2].items;
        whole->bodies = all[3].items;
        whole->lattice_spacings = all[4].items;
        alone.earlier = (node_range){.quadrature = whole, .first = 0, .end = all[1].count};
    }
    BYWI_TRY(find_sheets(&alone, found));
    const int64_t first = found->count * bywi_rank(ranks) / bywi_rank_count(ranks);
    found->count = found->count * (bywi_rank(ranks) + 1) / bywi_rank_count(ranks) - first;
    for (int64_t i = 0; i < found->count; i++) {
        found->order[i] = found->order[first + i];
    }
    return BYW_OK;
}

byw_status bywi_sheets_find(const sheet_search *search, sheets *found) {
    if (!is_shared(search->options->ranks)) {
        return find_sheets(search, found);
    }
    gathering all[5] = {{0}};
    byw_quadrature whole = {0};
    const byw_status status = find_whole(search, all, &whole, found);
    for (int i = 0; i < 5; i++) {
        bywi_gathering_free(&all[i]);
    }
    return status;
}

void bywi_sheets_clear(sheets *found) {
    free(found->roots);
    free(found->blends);
    free(found->needs);
    free(found->order);
    free(found->lost);
}
