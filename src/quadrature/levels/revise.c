/* Requests become demands, and each member gets its best spacing. If that takes too many nodes, the factor by which any
 * spacing may fall is capped, so that the mildest requests are met in full. */
#include "quadrature/levels/revise.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "quadrature/choice.h"
#include "quadrature/levels/plan.h"

#include <string.h>

/* The finest spacings across a level set's box that the trees of the sums can tell apart. */
#define MOST_SPACINGS_ACROSS 4e5
/* A node stands for the surface within this many spacings along each axis. */
#define NODE_HALF_SIDE 0.4
/* A request counts as unmet if a limit raises it by more than this factor. */
#define UNMET 1.1

/* After a full try has failed, quick ones seek the largest factor that fits, and the last one takes it. */
typedef enum { FULL_TRY, QUICK_TRY, LAST_TRY } revision_effort;

typedef struct {
    const revision *asked;
    double most_factor; /* by which a spacing may fall */
    revision_effort effort;
    layout *layouts;
} revising;

double bywi_spacing_floor(const byw_surface *member) {
    double extent = 0;
    for (int k = 0; k < 3; k++) {
        extent = larger(extent, member->upper[k] - member->lower[k]);
    }
    return extent / MOST_SPACINGS_ACROSS;
}

double bywi_least_spacing(const byw_surface *member, double widest, const byw_options *options) {
    return smaller(widest, larger(ldexp(widest, -options->max_levels), bywi_spacing_floor(member)));
}

static double capped_request(const revising *job, int64_t node) {
    return larger(job->asked->wanted[node], node_spacing(job->asked->earlier->quadrature, node) / job->most_factor);
}

/* Returns a low estimate of the nodes that the requests take. */
static double add_requests(const revising *job, int64_t member, layout *plan) {
    const byw_quadrature *quadrature = job->asked->earlier->quadrature;
    const member_report *own = &job->asked->earlier->members[member];
    const byw_surface *surface = member_of(quadrature->surface, member);
    double widest = smaller(plan->widest, bywi_spacing_floor(surface));
    for (int64_t node = own->first; node < own->end; node++) {
        widest = larger(widest, capped_request(job, node));
    }
    widest = bywi_largest_over(ranks_of_member(quadrature, member), widest);
    const bool replaces = job->asked->kinds[member] == REPLACE_DEMANDS;
    plan->widest = replaces ? widest : plan->widest;
    const double least = bywi_least_spacing(surface, plan->widest, job->asked->options);
    if (own->size > 0) {
        plan->spacing = replaces ? widest : smaller(plan->spacing, larger(widest, least));
    }
    double nodes = 0;
    for (int64_t node = own->first; node < own->end; node++) {
        demand *next = &plan->demands[plan->demand_count];
        *next = (demand){.half_side = NODE_HALF_SIDE * smaller(lattice_spacing(quadrature, node), plan->spacing),
                         .spacing = larger(capped_request(job, node), least)};
        memcpy(next->center, quadrature->points + 3 * node, sizeof next->center);
        plan->demand_count += next->spacing < plan->spacing;
        nodes += quadrature->weights[node] / next->spacing / next->spacing;
    }
    for (int64_t i = 0; i < own->lost_count; i++) {
        const lost_part *lost = &own->lost[i];
        demand *next = &plan->demands[plan->demand_count++];
        *next = (demand){.half_side = lost->radius, .spacing = larger(lost->radius / 1.5, least)};
        memcpy(next->center, lost->point, sizeof next->center);
    }
    return bywi_sum_over(ranks_of_member(quadrature, member), nodes);
}

static byw_status revise_member(const revising *job, int64_t member) {
    const revision *asked = job->asked;
    const byw_quadrature *quadrature = asked->earlier->quadrature;
    const member_report *own = &asked->earlier->members[member];
    const layout *old = &quadrature->layouts[member];
    const bool keeps = asked->kinds[member] == KEEP_LAYOUT || job->most_factor == 0;
    layout *plan = &job->layouts[member];
    free(plan->demands);
    *plan = *old;
    plan->demand_count = keeps || asked->kinds[member] == ADD_DEMANDS ? old->demand_count : 0;
    BYWI_TRY(BYWI_ALLOCATE(plan->demands, plan->demand_count + (keeps ? 0 : own->end - own->first + own->lost_count)));
    if (plan->demand_count > 0) {
        memcpy(plan->demands, old->demands, (size_t)plan->demand_count * sizeof *plan->demands);
    }
    plan->nodes = (double)own->size;
    if (keeps) {
        return BYW_OK;
    }
    plan->accuracy = old->accuracy > 0 ? smaller(old->accuracy, asked->accuracy) : asked->accuracy;
    plan->keeps_partition = false;
    if (is_held_elsewhere(quadrature, member)) {
        return BYW_OK;
    }
    plan->nodes = add_requests(job, member, plan);
    if (job->effort != LAST_TRY && plan->nodes > asked->most_nodes) {
        return BYW_OK; /* the regions alone could fill the memory */
    }
    const area_samples samples = {.count = own->end - own->first,
                                  .points = quadrature->points + 3 * own->first,
                                  .normals = quadrature->normals + 3 * own->first,
                                  .weights = quadrature->weights + own->first,
                                  .origin = member_of(quadrature->surface, member)->lower};
    /* Only a lone member is sure to be planned on the calling thread. */
    byw_options options = *asked->options;
    options.progress = quadrature->surface->members ? NULL : options.progress;
    options.ranks = ranks_of_member(quadrature, member);
    BYWI_TRY(bywi_choose_spacing(&samples, job->effort != FULL_TRY, &options, plan));
    return BYWI_RESIZE(plan->demands, plan->demand_count, plan->demand_count);
}

static byw_status revise_held_members(void *context, void *workspace, int64_t first, int64_t end) {
    (void)workspace;
    const revising *job = context;
    for (int64_t member = first; member < end; member++) {
        BYWI_TRY(is_spread(job->asked->earlier->quadrature, member) ? BYW_OK : revise_member(job, member));
    }
    return BYW_OK;
}

/* What only a member's holder can know of its layout. */
static byw_status share_layouts(const byw_quadrature *earlier, layout *layouts) {
    enum { SPACING, WIDEST, NODES, FACTS };
    const int64_t count = member_count_of(earlier->surface);
    double(*facts)[FACTS] = NULL;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(facts, count));
    for (int64_t member = 0; member < count; member++) {
        if (speaks_for(earlier, member)) {
            facts[member][SPACING] = layouts[member].spacing;
            facts[member][WIDEST] = layouts[member].widest;
            facts[member][NODES] = layouts[member].nodes;
        }
    }
    const byw_status status = bywi_combine(earlier->ranks, COMBINE_SUM, FACTS * count, facts[0]);
    for (int64_t member = 0; member < count; member++) {
        layouts[member].spacing = facts[member][SPACING];
        layouts[member].widest = facts[member][WIDEST];
        layouts[member].nodes = facts[member][NODES];
    }
    free(facts);
    return status;
}

/* A factor of 0 keeps every layout. */
static byw_status try_factor(revising *job, double most_factor, revision_effort effort, bool *fits) {
    const byw_quadrature *quadrature = job->asked->earlier->quadrature;
    const int64_t count = member_count_of(quadrature->surface);
    job->most_factor = most_factor;
    job->effort = effort;
    for (int64_t member = 0; member < count; member++) {
        BYWI_TRY(is_spread(quadrature, member) ? revise_member(job, member) : BYW_OK);
    }
    const batch_loop loop = {.run = revise_held_members, .batch_size = 1, .stage = "spacings"};
    BYWI_TRY(bywi_run_batches(&loop, job->asked->options, count, job));
    BYWI_TRY(share_layouts(quadrature, job->layouts));
    double nodes = 0;
    for (int64_t member = 0; member < count; member++) {
        nodes += job->layouts[member].nodes;
    }
    *fits = nodes <= job->asked->most_nodes;
    return BYW_OK;
}

/* A spacing falls by no more in one revision, which bounds the work of marking the regions. */
#define MOST_FACTOR 64.0

static byw_status fit_limits(revising *job) {
    enum { HALVINGS = 6 };
    const revision *asked = job->asked;
    const byw_quadrature *quadrature = asked->earlier->quadrature;
    bool fits = false;
    BYWI_TRY(try_factor(job, MOST_FACTOR, FULL_TRY, &fits));
    if (fits) {
        return BYW_OK;
    }
    double most_factor = 1;
    bool replaces = true;
    for (int64_t member = 0; member < member_count_of(quadrature->surface); member++) {
        const member_report *own = &asked->earlier->members[member];
        replaces &= asked->kinds[member] == REPLACE_DEMANDS;
        for (int64_t node = own->first; node < own->end && asked->kinds[member] != KEEP_LAYOUT; node++) {
            most_factor = larger(most_factor, node_spacing(quadrature, node) / capped_request(job, node));
        }
    }
    BYWI_TRY(bywi_combine(quadrature->ranks, COMBINE_LARGEST, 1, &most_factor));
    /* What an earlier call was given is never taken back, but the draft of a survey may be coarsened. */
    const double least_factor =
        replaces ? smaller(1, sqrt(asked->most_nodes / (double)quadrature->total_count) / 2) : 1;
    double low = least_factor, high = most_factor;
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double factor = sqrt(low * high);
        BYWI_TRY(try_factor(job, factor, QUICK_TRY, &fits));
        *(fits ? &low : &high) = factor;
    }
    return try_factor(job, low > least_factor || replaces ? low : 0, LAST_TRY, &fits);
}

/* The request that a limit has raised most. */
static byw_status find_shortfall(const revising *job, shortfall *cut_short) {
    const revision *asked = job->asked;
    const byw_quadrature *quadrature = asked->earlier->quadrature;
    /* By the levels, and by the nodes. */
    node_choice worst[2] = {choice_above(UNMET), choice_above(job->effort == LAST_TRY ? 1 : INFINITY)};
    for (int64_t member = 0; member < member_count_of(quadrature->surface); member++) {
        const member_report *own = &asked->earlier->members[member];
        const double least =
            bywi_least_spacing(member_of(quadrature->surface, member), job->layouts[member].widest, asked->options);
        for (int64_t node = own->first; node < own->end && asked->kinds[member] != KEEP_LAYOUT; node++) {
            const double now = node_spacing(quadrature, node);
            const double allowed[2] = {smaller(least, now), job->most_factor > 0 ? now / job->most_factor : now};
            for (int limit = 0; limit < 2; limit++) {
                consider_node(&worst[limit], quadrature, node, allowed[limit] / asked->wanted[node]);
            }
        }
    }
    BYWI_TRY(bywi_take_largest_rows(quadrature->ranks, 2, sizeof *worst, worst));
    for (int limit = 0; limit < 2; limit++) {
        if (has_node(&worst[limit])) {
            cut_short->limit = limit == 0 ? "max_levels" : asked->node_limit;
            memcpy(cut_short->point, worst[limit].point, sizeof cut_short->point);
        }
    }
    return BYW_OK;
}

byw_status bywi_revise_layouts(const revision *asked, layout **out, shortfall *cut_short) {
    const int64_t count = member_count_of(asked->earlier->quadrature->surface);
    revising job = {.asked = asked};
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job.layouts, count));
    byw_status status = fit_limits(&job);
    status = status == BYW_OK ? find_shortfall(&job, cut_short) : status;
    if (status != BYW_OK) {
        bywi_layouts_free(job.layouts, count);
        return status;
    }
    *out = job.layouts;
    return BYW_OK;
}
