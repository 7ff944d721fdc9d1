/* Large members are searched one after another, and small ones side by side. Then the ranks tell each other of them. */
#include "quadrature/members.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/stages.h"

typedef struct {
    const draft_order *order;
    const byw_options *options;
    byw_quadrature *quadrature;
    sheets *found;
    int64_t count;
    double held_nodes; /* a low estimate, for the members that this rank holds */
} member_search;

static double least_nodes(const member_search *job, int64_t member) {
    const double spacing = job->quadrature->layouts[member].spacing;
    /* A unit of area has from 1 to 1.73 roots, and 1.5 on average. */
    return 1.4 * member_of(job->order->surface, member)->least_area / spacing / spacing;
}

/* A member that calls the host, or is too large a share of the work, has all threads to itself. */
static bool takes_all_threads(const member_search *job, int64_t member) {
    const double nodes = least_nodes(job, member);
    return member_of(job->order->surface, member)->calls_host || nodes * 4 * job->options->threads >= job->held_nodes ||
           nodes > 1.4e5 || job->quadrature->layouts[member].demand_count > 30000;
}

static byw_status search_member(const member_search *job, int64_t member, const byw_options *options) {
    const draft *earlier = job->order->earlier;
    byw_options own_options = *options;
    own_options.ranks = ranks_of_member(job->quadrature, member);
    sheet_search search = {.surface = member_of(job->order->surface, member),
                           .plan = &job->quadrature->layouts[member],
                           .finds_needs = job->order->finds_needs,
                           .numbers_by_place = job->order->numbers_by_place,
                           .options = &own_options};
    if (earlier) {
        const member_report *own = &earlier->members[member];
        search.earlier = (node_range){.quadrature = earlier->quadrature, .first = own->first, .end = own->end};
    }
    return bywi_sheets_find(&search, &job->found[member]);
}

static byw_status search_small_members(void *context, void *workspace, int64_t first, int64_t end) {
    (void)workspace;
    const member_search *job = context;
    byw_options options = *job->options;
    options.threads = 1;
    options.progress = NULL;
    for (int64_t member = first; member < end; member++) {
        if (is_held_here(job->quadrature, member) && !takes_all_threads(job, member)) {
            BYWI_TRY(search_member(job, member, &options));
        }
    }
    return BYW_OK;
}

static byw_status search_all(member_search *job) {
    const byw_quadrature *quadrature = job->quadrature;
    double spread_nodes = 0;
    for (int64_t member = 0; member < job->count; member++) {
        job->held_nodes += is_held_here(quadrature, member) ? least_nodes(job, member) : 0;
        spread_nodes += is_spread(quadrature, member) ? least_nodes(job, member) : 0;
    }
    BYWI_TRY(bywi_require_nodes_ahead(job->held_nodes + spread_nodes / bywi_rank_count(quadrature->ranks),
                                      quadrature->layouts[0].spacing, job->options));
    /* These come first, so that no rank waits in a step while another is at a member of its own. */
    for (int64_t member = 0; member < job->count; member++) {
        BYWI_TRY(is_spread(quadrature, member) ? search_member(job, member, job->options) : BYW_OK);
    }
    for (int64_t member = 0; member < job->count; member++) {
        if (is_held_here(quadrature, member) && takes_all_threads(job, member)) {
            BYWI_TRY(search_member(job, member, job->options));
        }
    }
    const batch_loop loop = {.run = search_small_members, .batch_size = 1, .stage = job->count > 1 ? "bodies" : NULL};
    return bywi_run_batches(&loop, job->options, job->count, job);
}

static byw_status share_counts(const member_search *job) {
    enum { BODIES, LEVELS, COUNTS };
    double(*counts)[COUNTS] = NULL;
    BYWI_TRY(BYWI_ALLOCATE(counts, job->count));
    for (int64_t member = 0; member < job->count; member++) {
        counts[member][BODIES] = job->found[member].body_count;
        counts[member][LEVELS] = job->found[member].level_count;
    }
    const byw_status status = bywi_combine(job->quadrature->ranks, COMBINE_LARGEST, COUNTS * job->count, counts[0]);
    for (int64_t member = 0; member < job->count; member++) {
        job->found[member].body_count = (int32_t)counts[member][BODIES];
        job->found[member].level_count = (int)counts[member][LEVELS];
    }
    free(counts);
    return status;
}

static byw_status share_findings(const member_search *job) {
    byw_quadrature *quadrature = job->quadrature;
    double curvature = 0, thinnest = INFINITY, minus_first_lost = -INFINITY;
    for (int64_t member = job->count - 1; member >= 0; member--) {
        const sheets *found = &job->found[member];
        if (speaks_for(quadrature, member)) {
            curvature = larger(curvature, found->curvature);
            thinnest = smaller(thinnest, found->thinnest * quadrature->layouts[member].spacing);
            if (found->lost_count > 0) {
                quadrature->lost = found->lost[0];
                minus_first_lost = -(double)member;
            }
        }
    }
    quadrature->curvature = bywi_largest_over(quadrature->ranks, curvature);
    quadrature->thinnest = bywi_least_over(quadrature->ranks, thinnest);
    return bywi_take_best(quadrature->ranks, &minus_first_lost, sizeof quadrature->lost, &quadrature->lost);
}

byw_status bywi_search_members(const draft_order *order, const byw_options *options, byw_quadrature *quadrature,
                               sheets *found) {
    member_search job = {.order = order,
                         .options = options,
                         .quadrature = quadrature,
                         .found = found,
                         .count = member_count_of(order->surface)};
    BYWI_TRY(search_all(&job));
    BYWI_TRY(share_counts(&job));
    return share_findings(&job);
}
