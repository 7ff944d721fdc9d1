/* The three ways to a quadrature: a given spacing, an accuracy, and requests at the nodes of another. For an accuracy,
 * a coarse survey finds the bodies, and each round of nodes shows what the next one needs. */
#include "quadrature/quadrature.h"

#include "base/memory.h"
#include "base/vector3.h"
#include "quadrature/assembly.h"
#include "quadrature/choice.h"
#include "quadrature/levels/revise.h"

#include <string.h>

/* The peak while several levels are built, with the draft before them. */
#define BYTES_A_REFINED_NODE 400.0
/* Unless smallest_feature is set, a callback's box is taken to be this many of them across. */
#define FEATURES_ACROSS 150.0
/* The first rounds forget the demands before them, which came from a coarse view. The rest add to them, and so end. */
enum { FRESH_ROUNDS = 3, MAX_ROUNDS = 24 };

/* What a member's nodes show. Each is 0 or 1, so that ranks can combine them. */
enum { IS_COARSE, IS_UNSURE, FINDINGS };

typedef struct {
    draft_order order;
    double accuracy;
    double most_nodes; /* of all ranks */
    const char *node_limit;
    double (*findings)[FINDINGS]; /* for each member */
    revision_kind *kinds;         /* for each member */
    bool *is_unsure;              /* for each member: its layout comes from nodes that were far too coarse */
    draft latest, next;
} refinement;

byw_status bywi_check_accuracy(double accuracy) {
    if (!(accuracy >= LEAST_ACCURACY && accuracy <= MOST_ACCURACY)) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "the accuracy is %g; pass a relative error from %g to %g", accuracy,
                         LEAST_ACCURACY, MOST_ACCURACY);
    }
    return BYW_OK;
}

static layout one_lattice(double spacing, double accuracy, const byw_options *options) {
    return (layout){.spacing = spacing,
                    .widest = spacing,
                    .shift = {options->shift[0], options->shift[1], options->shift[2]},
                    .accuracy = accuracy};
}

byw_status bywi_quadrature_create(const byw_surface *surface, double spacing, partition_chooser choose_partition,
                                  const byw_options *options, byw_quadrature **out) {
    layout *layouts = NULL;
    BYWI_TRY(BYWI_ALLOCATE(layouts, member_count_of(surface)));
    for (int64_t member = 0; member < member_count_of(surface); member++) {
        layouts[member] = one_lattice(spacing, 0, options);
    }
    draft built = {0};
    const draft_order order = {.surface = surface, .choose_partition = choose_partition, .options = options};
    byw_status status = bywi_draft_build(&order, layouts, &built);
    status = status == BYW_OK ? bywi_draft_finish(&built, options, out) : status;
    bywi_draft_clear(&built);
    return status;
}

static byw_status start_refinement(refinement *job) {
    const byw_options *options = job->order.options;
    double room = bywi_memory_room(options->memory_held, options->memory_limit);
    BYWI_TRY(bywi_combine(options->ranks, COMBINE_LEAST, 1, &room));
    const double by_memory = room * bywi_rank_count(options->ranks) / BYTES_A_REFINED_NODE;
    job->most_nodes = larger(smaller(options->max_nodes, by_memory), 1);
    job->node_limit = by_memory < options->max_nodes ? "memory_limit" : "max_nodes";
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->findings, member_count_of(job->order.surface)));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->kinds, member_count_of(job->order.surface)));
    return BYWI_ALLOCATE_ZEROED(job->is_unsure, member_count_of(job->order.surface));
}

static void clear_refinement(refinement *job) {
    free(job->findings);
    free(job->kinds);
    free(job->is_unsure);
    bywi_draft_clear(&job->latest);
    bywi_draft_clear(&job->next);
}

/* Builds job->next from job->latest. The count of nodes is only estimated beforehand, so it may take another try. */
static byw_status build_next(refinement *job, const double *wanted) {
    enum { TRIES = 4 };
    revision asked = {.earlier = &job->latest,
                      .wanted = wanted,
                      .kinds = job->kinds,
                      .accuracy = job->accuracy,
                      .most_nodes = 0.95 * job->most_nodes,
                      .node_limit = job->node_limit,
                      .options = job->order.options};
    job->order.earlier = &job->latest;
    for (int tries = 1;; tries++) {
        layout *layouts = NULL;
        shortfall cut_short = {0};
        BYWI_TRY(bywi_revise_layouts(&asked, &layouts, &cut_short));
        BYWI_TRY(bywi_draft_build(&job->order, layouts, &job->next));
        job->next.quadrature->cut_short = cut_short;
        job->next.quadrature->accuracy = job->accuracy;
        const double count = (double)job->next.quadrature->total_count;
        if (count <= job->most_nodes || count == (double)job->latest.quadrature->total_count || tries == TRIES) {
            return BYW_OK;
        }
        asked.most_nodes *= pow(0.9, tries) * job->most_nodes / count;
        bywi_draft_clear(&job->next);
    }
}

/* A spacing that gives every body a node, if the limits allow it. */
static double survey_spacing(const refinement *job, const byw_surface *member) {
    const byw_options *options = job->order.options;
    double spacing = member->survey_spacing;
    double mean_side = 1;
    for (int k = 0; k < 3; k++) {
        mean_side *= cbrt(member->upper[k] - member->lower[k]);
    }
    if (spacing == 0) {
        /* A ball holds a node if its diameter is a cell's diagonal. */
        spacing =
            2 / sqrt(3) * (options->smallest_feature > 0 ? options->smallest_feature : mean_side / FEATURES_ACROSS);
        return larger(smaller(spacing, widest_spacing_in_box(member)), bywi_spacing_floor(member));
    }
    const double shadow = 3 * member->least_area;
    const double excess = shadow / spacing / spacing * (double)member_count_of(job->order.surface) / job->most_nodes;
    spacing *= sqrt(larger(1, smaller(excess, shadow / spacing / spacing / 1000)));
    return larger(spacing, bywi_spacing_floor(member));
}

static byw_status survey(refinement *job) {
    const byw_surface *surface = job->order.surface;
    for (int64_t member = 0; member < member_count_of(surface); member++) {
        const byw_surface *own = member_of(surface, member);
        if (own->survey_spacing > 0 && 2 * own->survey_spacing < bywi_spacing_floor(own)) {
            return BYWI_FAIL(BYW_ERROR_LIMIT,
                             "the surface needs a spacing of %.2g or less, and the size of its box allows no less than "
                             "%.2g; shorten or thicken it, or use a group for bodies that lie far apart",
                             2 * own->survey_spacing, bywi_spacing_floor(own));
        }
    }
    layout *layouts = NULL;
    BYWI_TRY(BYWI_ALLOCATE(layouts, member_count_of(surface)));
    for (int64_t member = 0; member < member_count_of(surface); member++) {
        layouts[member] =
            one_lattice(survey_spacing(job, member_of(surface, member)), job->accuracy, job->order.options);
    }
    return bywi_draft_build(&job->order, layouts, &job->latest);
}

/* A spacing may exceed the geometry's need by this factor without another round. */
static double need_slack(double accuracy) {
    return pow(demand_slack(accuracy), 4);
}

static bool starts_afresh(const member_report *own, int round) {
    return own->size > 0 && round < FRESH_ROUNDS;
}

/* Notes the findings at this rank's nodes of a member, and turns their needs into requests. */
static void examine_member(const refinement *job, int64_t member, int round) {
    const byw_quadrature *quadrature = job->latest.quadrature;
    const member_report *own = &job->latest.members[member];
    const double least = bywi_least_spacing(member_of(quadrature->surface, member), quadrature->layouts[member].widest,
                                            job->order.options);
    double *needs = job->latest.needs;
    const double slack = need_slack(job->accuracy);
    const bool is_fresh = starts_afresh(own, round);
    bool is_coarse = false;
    bool is_unsure = false;
    for (int64_t i = 0; i < own->lost_count; i++) {
        is_unsure |= own->lost[i].radius > least;
        is_coarse = is_unsure;
    }
    for (int64_t node = own->first; node < own->end; node++) {
        const double spacing = node_spacing(quadrature, node);
        const bool is_unmet = spacing > slack * larger(needs[node], least);
        is_coarse |= is_unmet;
        is_unsure |= spacing > 2 * needs[node] && quadrature->feature_sizes[node] < 1.5;
        /* A need that earlier rounds have left unmet is overstated, so that the next one is sure to meet it. */
        needs[node] /= is_unmet && !is_fresh ? slack : 1;
        /* Steps of 2% let bodies that are alike share one lattice. */
        needs[node] = exp2(floor(32 * log2(larger(needs[node], spacing / 16))) / 32);
    }
    job->findings[member][IS_COARSE] = is_coarse;
    job->findings[member][IS_UNSURE] = is_unsure;
}

static byw_status share_findings(const refinement *job) {
    const int64_t count = FINDINGS * member_count_of(job->order.surface);
    return bywi_combine(job->order.options->ranks, COMBINE_LARGEST, count, job->findings[0]);
}

/* Decides what becomes of each member's layout. */
static byw_status judge_members(const refinement *job, int round, bool *revises_any) {
    for (int64_t member = 0; member < member_count_of(job->order.surface); member++) {
        examine_member(job, member, round);
    }
    BYWI_TRY(share_findings(job));
    for (int64_t member = 0; member < member_count_of(job->order.surface); member++) {
        const bool is_fresh = starts_afresh(&job->latest.members[member], round);
        const bool revises =
            job->findings[member][IS_COARSE] > 0 || (is_fresh && (round == 0 || job->is_unsure[member]));
        job->is_unsure[member] = job->findings[member][IS_UNSURE] > 0;
        job->kinds[member] = !revises ? KEEP_LAYOUT : is_fresh ? REPLACE_DEMANDS : ADD_DEMANDS;
        *revises_any |= revises;
    }
    return BYW_OK;
}

/* Records the node whose need is farthest from being met, if there is one. */
static byw_status note_unmet_need(const draft *last, const char *limit) {
    byw_quadrature *quadrature = last->quadrature;
    node_choice worst = choice_above(1.03 * need_slack(quadrature->accuracy));
    for (int64_t node = 0; node < quadrature->count; node++) {
        consider_node(&worst, quadrature, node, node_spacing(quadrature, node) / last->needs[node]);
    }
    BYWI_TRY(bywi_take_largest_rows(quadrature->ranks, 1, sizeof worst, &worst));
    quadrature->cut_short = (shortfall){0};
    if (has_node(&worst)) {
        quadrature->cut_short.limit = limit;
        memcpy(quadrature->cut_short.point, worst.point, sizeof worst.point);
    }
    return BYW_OK;
}

static byw_status meet_needs(refinement *job, byw_quadrature **out) {
    BYWI_TRY(start_refinement(job));
    BYWI_TRY(survey(job));
    const char *limit = "max_levels";
    for (int round = 0; round < MAX_ROUNDS && limit != job->node_limit; round++) {
        bool revises = false;
        BYWI_TRY(judge_members(job, round, &revises));
        if (!revises) {
            break;
        }
        BYWI_TRY(build_next(job, job->latest.needs));
        bywi_draft_clear(&job->latest);
        job->latest = job->next;
        job->next = (draft){0};
        limit = job->latest.quadrature->cut_short.limit == job->node_limit ? job->node_limit : limit;
    }
    job->latest.quadrature->accuracy = job->accuracy;
    BYWI_TRY(note_unmet_need(&job->latest, limit));
    return bywi_draft_finish(&job->latest, job->order.options, out);
}

byw_status bywi_quadrature_create_adaptive(const byw_surface *surface, double accuracy,
                                           partition_chooser choose_partition, const byw_options *options,
                                           byw_quadrature **out) {
    refinement job = {.order = {.surface = surface,
                                .choose_partition = choose_partition,
                                .options = options,
                                .finds_needs = true,
                                .numbers_by_place = true},
                      .accuracy = accuracy};
    const byw_status status = meet_needs(&job, out);
    clear_refinement(&job);
    return status;
}

static byw_status meet_requests(refinement *job, const byw_quadrature *quadrature, const double *wanted,
                                byw_quadrature **out) {
    BYWI_TRY(start_refinement(job));
    job->latest.quadrature = (byw_quadrature *)quadrature;
    bywi_retain(&quadrature->references);
    BYWI_TRY(bywi_draft_report_members(&job->latest));
    for (int64_t node = 0; node < quadrature->count; node++) {
        if (wanted[node] < node_spacing(quadrature, node)) {
            job->findings[quadrature->body_members[quadrature->bodies[node]]][IS_COARSE] = 1;
        }
    }
    BYWI_TRY(share_findings(job));
    for (int64_t member = 0; member < member_count_of(quadrature->surface); member++) {
        job->kinds[member] = job->findings[member][IS_COARSE] > 0 ? ADD_DEMANDS : KEEP_LAYOUT;
    }
    BYWI_TRY(build_next(job, wanted));
    return bywi_draft_finish(&job->next, job->order.options, out);
}

byw_status bywi_quadrature_refine(const byw_quadrature *quadrature, const double *wanted, double accuracy,
                                  partition_chooser choose_partition, const byw_options *options,
                                  byw_quadrature **out) {
    byw_options shared = *options;
    shared.ranks = quadrature->ranks;
    refinement job = {
        .order = {.surface = quadrature->surface, .choose_partition = choose_partition, .options = &shared},
        .accuracy = accuracy};
    const byw_status status = meet_requests(&job, quadrature, wanted, out);
    clear_refinement(&job);
    return status;
}
