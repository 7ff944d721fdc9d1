/* Tries spacings across one octave. The regions of each also serve its half, its quarter and so on, since a region
 * depends only on the demands that are finer than itself. */
#include "quadrature/levels/plan.h"

#include "base/vector3.h"
#include "quadrature/levels/regions.h"

/* Sums cost more per node over several levels, so those must save this factor of nodes against one lattice. */
#define LEAST_SAVING 1.1
/* Evenly across the octave. The finest demand makes one more, and four close in on the best. */
enum { FIRST_TRIES = 4 };

typedef struct {
    const area_samples *samples;
    const layout *plan;
    const byw_options *options;
    int tries;
    double shadow; /* the nodes at spacing 1 */
    double spacing, nodes, cost;
} spacing_search;

/* A piece of surface has a node for each lattice square in its three shadows. */
static double shadow_of(const area_samples *samples, int64_t i) {
    const double *normal = samples->normals + 3 * i;
    return samples->weights[i] * (fabs(normal[0]) + fabs(normal[1]) + fabs(normal[2]));
}

static byw_status compare_levels(spacing_search *search, const regions *all) {
    /* For each level, the shadows within the coarser level's reach, and those within its own core. */
    double shadows[2 * MAX_LEVELS] = {0};
    double *reached = shadows, *passed_on = shadows + MAX_LEVELS;
    for (int64_t i = 0; i < search->samples->count; i++) {
        const double shadow = shadow_of(search->samples, i);
        for (int level = 0; level < all->count; level++) {
            uint32_t cell[3];
            cell_at(all, level, search->samples->points + 3 * i, cell);
            if (!has_cell(&all->at[level].reach, cell)) {
                break;
            }
            reached[level + 1] += shadow;
            passed_on[level] += has_cell(&all->at[level].core, cell) ? shadow : 0;
        }
    }
    BYWI_TRY(bywi_combine(search->options->ranks, COMBINE_SUM, sizeof shadows / sizeof *shadows, shadows));
    double finer = 0;
    for (int level = (int)min_int64(all->count, MAX_REFINEMENTS); level-- > 0;) {
        const double spacing = level_spacing(all, level);
        finer += 4 * (reached[level + 1] - passed_on[level + 1]) / spacing / spacing;
        const double nodes = finer + (search->shadow - passed_on[level]) / spacing / spacing;
        if (LEAST_SAVING * nodes < search->cost) {
            search->spacing = spacing;
            search->nodes = nodes;
            search->cost = LEAST_SAVING * nodes;
        }
    }
    return BYW_OK;
}

/* Only the spacing's place within the octave counts. */
static byw_status try_spacing(spacing_search *search, double spacing) {
    BYWI_TRY(bywi_report_progress(search->options, "spacings", search->tries++ / (FIRST_TRIES + 5.0), -1));
    layout trial = *search->plan;
    int exponent = 0;
    (void)frexp(trial.spacing / spacing * (1 + 1e-9), &exponent);
    trial.spacing = ldexp(spacing, exponent - 1);
    regions all;
    byw_status status = bywi_regions_build(search->options->ranks, &trial, search->samples->origin, true, &all);
    status = status == BYW_OK ? compare_levels(search, &all) : status;
    bywi_regions_clear(&all);
    return status;
}

static byw_status try_spacings(spacing_search *search, double finest, bool quick) {
    const double widest = search->plan->spacing;
    BYWI_TRY(try_spacing(search, finest));
    for (int i = 0; i < (quick ? 1 : FIRST_TRIES); i++) {
        BYWI_TRY(try_spacing(search, widest * exp2(-(double)i / FIRST_TRIES)));
    }
    for (int parts = 2 * FIRST_TRIES; !quick && search->spacing > finest && parts <= 4 * FIRST_TRIES; parts *= 2) {
        const double best = search->spacing;
        BYWI_TRY(try_spacing(search, best * exp2(1.0 / parts)));
        BYWI_TRY(try_spacing(search, best * exp2(-1.0 / parts)));
    }
    return BYW_OK;
}

byw_status bywi_choose_spacing(const area_samples *samples, bool quick, const byw_options *options, layout *plan) {
    spacing_search search = {.samples = samples, .plan = plan, .options = options, .spacing = plan->spacing};
    for (int64_t i = 0; i < plan->demand_count; i++) {
        search.spacing = smaller(search.spacing, plan->demands[i].spacing);
    }
    for (int64_t i = 0; i < samples->count; i++) {
        search.shadow += shadow_of(samples, i);
    }
    BYWI_TRY(bywi_combine(options->ranks, COMBINE_LEAST, 1, &search.spacing));
    BYWI_TRY(bywi_combine(options->ranks, COMBINE_SUM, 1, &search.shadow));
    search.nodes = search.cost = search.shadow / search.spacing / search.spacing;
    if (search.shadow == 0) {
        search.spacing = plan->spacing;
    } else if (demand_slack(plan->accuracy) * search.spacing < plan->spacing) {
        BYWI_TRY(try_spacings(&search, search.spacing, quick));
    }
    plan->spacing = search.spacing;
    plan->nodes = search.nodes;
    int64_t kept = 0;
    for (int64_t i = 0; i < plan->demand_count; i++) {
        if (plan->demands[i].spacing < plan->spacing) {
            plan->demands[kept++] = plan->demands[i];
        }
    }
    plan->demand_count = kept;
    return BYW_OK;
}
