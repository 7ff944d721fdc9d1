/* From the sheets of each member to one list of weighted nodes. */
#include "quadrature/assembly.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/stages.h"

#include <string.h>

/* Roots are weighed in pieces of one member. Feature sizes are counted in bins of equal width. */
enum { PIECE_ROOTS = 1024, BINS_A_SPACING = 32, SIZE_BINS = 32 * BINS_A_SPACING + 1 };

typedef struct {
    int64_t member, first, end; /* in the member's order */
    int64_t offset;             /* the roots of the members before */
} piece;

typedef struct {
    const draft_order *order;
    draft *built;
    byw_quadrature *quadrature;
    const byw_options *options; /* with the threads that suit the job */
    int64_t member_count;
    double least_nodes; /* a low estimate */
    sheets *found;      /* for each member */
    int64_t piece_count;
    piece *pieces;
    int64_t *piece_starts;              /* for each member, and one more */
    int64_t *node_starts, *body_starts; /* for each piece, and one more */
    double *weights;                    /* for each root of each member; negative for one that is no node */
} assembly;

static double least_nodes(const assembly *job, int64_t member) {
    const double spacing = job->quadrature->layouts[member].spacing;
    /* A unit of area has from 1 to 1.73 roots, and 1.5 on average. */
    return 1.4 * member_of(job->order->surface, member)->least_area / spacing / spacing;
}

/* A member that calls the host, or is too large a share of the work, has all threads to itself. */
static bool is_built_alone(const assembly *job, int64_t member) {
    const double nodes = least_nodes(job, member);
    return member_of(job->order->surface, member)->calls_host ||
           nodes * 4 * job->options->threads >= job->least_nodes || nodes > 1.4e5 ||
           job->quadrature->layouts[member].demand_count > 30000;
}

static byw_status build_member(const assembly *job, int64_t member, const byw_options *options) {
    const draft *earlier = job->order->earlier;
    byw_options alone = *options;
    alone.ranks = NULL;
    sheet_search search = {.surface = member_of(job->order->surface, member),
                           .plan = &job->quadrature->layouts[member],
                           .finds_needs = job->order->finds_needs,
                           .numbers_by_place = job->order->numbers_by_place,
                           .options = &alone};
    if (earlier) {
        const member_report *own = &earlier->members[member];
        search.earlier = (node_range){.quadrature = earlier->quadrature, .first = own->first, .end = own->end};
    }
    return bywi_sheets_find(&search, &job->found[member]);
}

static byw_status build_small_members(void *context, void *workspace, int64_t first, int64_t end) {
    (void)workspace;
    const assembly *job = context;
    byw_options options = *job->options;
    options.threads = 1;
    options.progress = NULL;
    for (int64_t member = first; member < end; member++) {
        if (!is_built_alone(job, member)) {
            BYWI_TRY(build_member(job, member, &options));
        }
    }
    return BYW_OK;
}

static byw_status build_members(assembly *job) {
    for (int64_t member = 0; member < job->member_count; member++) {
        job->least_nodes += least_nodes(job, member);
    }
    BYWI_TRY(bywi_require_nodes_ahead(job->least_nodes, job->quadrature->layouts[0].spacing, job->options));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->found, job->member_count));
    for (int64_t member = 0; member < job->member_count; member++) {
        if (is_built_alone(job, member)) {
            BYWI_TRY(build_member(job, member, job->options));
        }
    }
    const batch_loop loop = {
        .run = build_small_members, .batch_size = 1, .stage = job->member_count > 1 ? "bodies" : NULL};
    return bywi_run_batches(&loop, job->options, job->member_count, job);
}

static byw_status cut_pieces(assembly *job) {
    byw_quadrature *quadrature = job->quadrature;
    int64_t roots = 0;
    quadrature->thinnest = INFINITY;
    for (int64_t member = 0; member < job->member_count; member++) {
        const sheets *found = &job->found[member];
        roots += found->count;
        job->piece_count += found->count / PIECE_ROOTS + 1;
        quadrature->curvature = larger(quadrature->curvature, found->curvature);
        quadrature->thinnest = smaller(quadrature->thinnest, found->thinnest * quadrature->layouts[member].spacing);
        if (found->lost_count > 0 && quadrature->lost.radius == 0) {
            quadrature->lost = found->lost[0];
        }
    }
    BYWI_TRY(bywi_require_nodes((double)roots, quadrature->layouts[0].spacing, job->options));
    BYWI_TRY(BYWI_ALLOCATE(job->pieces, job->piece_count));
    BYWI_TRY(BYWI_ALLOCATE(job->node_starts, job->piece_count + 1));
    BYWI_TRY(BYWI_ALLOCATE(job->body_starts, job->piece_count + 1));
    BYWI_TRY(BYWI_ALLOCATE(job->piece_starts, job->member_count + 1));
    job->piece_starts[job->member_count] = job->piece_count;
    piece *next = job->pieces;
    for (int64_t member = 0, before = 0; member < job->member_count; before += job->found[member++].count) {
        job->piece_starts[member] = next - job->pieces;
        for (int64_t first = 0; first <= job->found[member].count; first += PIECE_ROOTS) {
            *next++ = (piece){.member = member,
                              .first = first,
                              .end = min_int64(first + PIECE_ROOTS, job->found[member].count),
                              .offset = before};
        }
    }
    return BYWI_ALLOCATE(job->weights, roots);
}

static const root *root_at(const assembly *job, const piece *part, int64_t i) {
    const sheets *found = &job->found[part->member];
    return &found->roots[found->order[i]];
}

static double lattice_spacing_at(const assembly *job, const piece *part, int64_t i) {
    return job->quadrature->layouts[part->member].spacing / (double)(1 << root_at(job, part, i)->level);
}

static blend blend_at(const assembly *job, const piece *part, int64_t i) {
    const sheets *found = &job->found[part->member];
    return found->blends ? found->blends[found->order[i]]
                         : (blend){.share = 1, .spacing = job->quadrature->layouts[part->member].spacing};
}

static float feature_size(const assembly *job, const piece *part, int64_t i) {
    float sharpness = root_at(job, part, i)->sharpness;
    if (job->found[part->member].blends) {
        sharpness *= (float)(blend_at(job, part, i).spacing / lattice_spacing_at(job, part, i));
    }
    return sharpness * MAX_FEATURE_SIZE > 1 ? 1 / sharpness : (float)MAX_FEATURE_SIZE;
}

typedef struct {
    const assembly *job;
    const piece *pieces;
    merge_lock lock;
    int64_t areas[SIZE_BINS], total;
} size_histogram;

/* The partition is not chosen yet, so areas come from the shares n_k^2. They are in each member's own spacing, so that
 * a small body counts as much as a large one. Whole numbers make any order of summing exact. */
static void bin_sizes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    size_histogram *histogram = context;
    const assembly *job = histogram->job;
    int64_t areas[SIZE_BINS] = {0};
    for (const piece *part = histogram->pieces + first; part < histogram->pieces + last; part++) {
        for (int64_t i = part->first; i < part->end; i++) {
            const root *each = root_at(job, part, i);
            const int64_t area = (int64_t)(1024 * blend_at(job, part, i).share * fabs(each->normal[each->axis]) + 0.7);
            areas[(int)(feature_size(job, part, i) * BINS_A_SPACING + 0.45)] += area << 20 >> 2 * each->level;
        }
    }
    bywi_lock(&histogram->lock);
    for (int bin = 0; bin < SIZE_BINS; bin++) {
        histogram->areas[bin] += areas[bin];
        histogram->total += areas[bin];
    }
    bywi_unlock(&histogram->lock);
}

/* Of the members from `first` to before `end`. */
static double measure_resolution(const assembly *job, int64_t first, int64_t end) {
    size_histogram histogram = {.job = job, .pieces = job->pieces + job->piece_starts[first]};
    const int64_t count = job->piece_starts[end] - job->piece_starts[first];
    bywi_for_parts(bywi_threads_for(job->options->threads, count, 4), count, bin_sizes, &histogram);
    const int64_t *areas = histogram.areas;
    int bin = 0;
    for (int64_t below = areas[0]; bin < SIZE_BINS - 1 && below <= histogram.total / 50; below += areas[bin]) {
        bin++;
    }
    return larger(bin, 0.5) / BINS_A_SPACING;
}

/* The members of a given spacing share one partition, and keep it while others are refined. */
static void choose_partitions(const assembly *job) {
    byw_quadrature *quadrature = job->quadrature;
    quadrature->resolution = measure_resolution(job, 0, job->member_count);
    for (int64_t member = 0; member < job->member_count; member++) {
        layout *plan = &quadrature->layouts[member];
        if (!plan->keeps_partition) {
            const bool has_own = plan->accuracy > 0 && job->member_count > 1;
            plan->partition = job->order->choose_partition(
                job->options, has_own ? measure_resolution(job, member, member + 1) : quadrature->resolution);
            plan->keeps_partition = true;
        }
    }
    quadrature->partition = quadrature->layouts[0].partition;
}

/* Whether a root that is a node is the first one of its body. */
static bool starts_body(const assembly *job, const piece *part, int64_t i) {
    const int32_t body = root_at(job, part, i)->body;
    for (int64_t before = i - 1; before >= 0 && root_at(job, part, before)->body == body; before--) {
        if (job->weights[part->offset + before] >= 0) {
            return false;
        }
    }
    return true;
}

static void weigh_pieces(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const assembly *job = context;
    for (int64_t p = first; p < last; p++) {
        const piece *part = &job->pieces[p];
        int64_t nodes = 0;
        for (int64_t i = part->first; i < part->end; i++) {
            const root *each = root_at(job, part, i);
            double weight = 0;
            const bool is_node = bywi_partition_weigh(&job->quadrature->layouts[part->member].partition, each->normal,
                                                      each->axis, &weight);
            job->weights[part->offset + i] = is_node ? weight : -1;
            nodes += is_node;
        }
        job->node_starts[p] = nodes;
    }
}

static void count_bodies(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const assembly *job = context;
    for (int64_t p = first; p < last; p++) {
        const piece *part = &job->pieces[p];
        int64_t bodies = 0;
        for (int64_t i = part->first; i < part->end; i++) {
            bodies += job->weights[part->offset + i] >= 0 && starts_body(job, part, i);
        }
        job->body_starts[p] = bodies;
    }
}

static void weigh_roots(assembly *job, int threads) {
    bywi_for_chunks(threads, job->piece_count, 1, weigh_pieces, job);
    bywi_for_parts(threads, job->piece_count, count_bodies, job);
    job->quadrature->count = job->quadrature->total_count =
        bywi_sizes_to_starts(job->piece_count, job->node_starts, threads);
    job->quadrature->body_count = (int32_t)bywi_sizes_to_starts(job->piece_count, job->body_starts, threads);
}

static void report_members(const assembly *job) {
    for (int64_t member = 0; member < job->member_count; member++) {
        job->built->members[member] = (member_report){.first = job->node_starts[job->piece_starts[member]],
                                                      .end = job->node_starts[job->piece_starts[member + 1]],
                                                      .lost_count = job->found[member].lost_count,
                                                      .lost = job->found[member].lost};
        job->found[member].lost = NULL;
    }
}

static void copy_piece(const assembly *job, int64_t p, double lower[3], double upper[3]) {
    byw_quadrature *quadrature = job->quadrature;
    const piece *part = &job->pieces[p];
    int64_t node = job->node_starts[p];
    int32_t body = (int32_t)job->body_starts[p] - 1;
    for (int64_t i = part->first; i < part->end; i++) {
        const double weight = job->weights[part->offset + i];
        if (weight < 0) {
            continue;
        }
        if (starts_body(job, part, i)) {
            quadrature->body_starts[++body] = node;
            quadrature->body_members[body] = (int32_t)part->member;
        }
        const root *each = root_at(job, part, i);
        for (int k = 0; k < 3; k++) {
            quadrature->points[3 * node + k] = each->point[k];
            quadrature->normals[3 * node + k] = each->normal[k];
            lower[k] = smaller(lower[k], each->point[k]);
            upper[k] = larger(upper[k], each->point[k]);
        }
        const blend local = blend_at(job, part, i);
        const double spacing = quadrature->lattice_spacings ? lattice_spacing_at(job, part, i) : local.spacing;
        if (quadrature->lattice_spacings) {
            quadrature->lattice_spacings[node] = spacing;
            quadrature->node_spacings[node] = local.spacing;
        }
        if (job->built->needs) {
            job->built->needs[node] = job->found[part->member].needs[job->found[part->member].order[i]];
        }
        quadrature->weights[node] = weight * local.share * spacing * spacing;
        quadrature->feature_sizes[node] = feature_size(job, part, i);
        quadrature->axes[node] = each->axis;
        quadrature->bodies[node++] = body;
    }
}

typedef struct {
    const assembly *job;
    merge_lock lock;
    bounds box;
} node_copy;

static void copy_pieces(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    node_copy *copy = context;
    bounds box = empty_bounds();
    for (int64_t p = first; p < last; p++) {
        copy_piece(copy->job, p, box.lower, box.upper);
    }
    bywi_lock(&copy->lock);
    widen_bounds(&copy->box, box.lower, box.upper);
    bywi_unlock(&copy->lock);
}

static byw_status copy_nodes(const assembly *job, int threads) {
    byw_quadrature *quadrature = job->quadrature;
    BYWI_TRY(BYWI_ALLOCATE(quadrature->points, 3 * quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->normals, 3 * quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->weights, quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->bodies, quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->axes, quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->feature_sizes, quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_starts, quadrature->body_count + 1));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_members, quadrature->body_count));
    bool has_several = false;
    for (int64_t member = 0; member < job->member_count; member++) {
        has_several |= job->found[member].level_count > 1 || quadrature->layouts[member].spacing != quadrature->spacing;
    }
    if (has_several) {
        BYWI_TRY(BYWI_ALLOCATE(quadrature->lattice_spacings, quadrature->count));
        BYWI_TRY(BYWI_ALLOCATE(quadrature->node_spacings, quadrature->count));
    }
    if (job->order->finds_needs) {
        BYWI_TRY(BYWI_ALLOCATE(job->built->needs, quadrature->count));
    }
    quadrature->body_starts[quadrature->body_count] = quadrature->count;
    node_copy copy = {.job = job, .box = empty_bounds()};
    bywi_for_parts(threads, job->piece_count, copy_pieces, &copy);
    memcpy(quadrature->lower, copy.box.lower, sizeof copy.box.lower);
    memcpy(quadrature->upper, copy.box.upper, sizeof copy.box.upper);
    return BYW_OK;
}

static byw_status assemble(assembly *job) {
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->built->members, job->member_count));
    BYWI_TRY(build_members(job));
    BYWI_TRY(cut_pieces(job));
    const int threads = bywi_threads_for(job->options->threads, job->piece_count, 4);
    choose_partitions(job);
    weigh_roots(job, threads);
    report_members(job);
    return copy_nodes(job, threads);
}

/* A sphere that fills a box of this many cells has 10,000 nodes. */
#define BRIEF_CELLS 1e5

static bool is_brief(const byw_surface *surface, const layout *layouts) {
    double cells = 0;
    for (int64_t member = 0; member < member_count_of(surface) && cells < BRIEF_CELLS; member++) {
        const byw_surface *own = member_of(surface, member);
        double in_box = 1;
        for (int k = 0; k < 3; k++) {
            in_box *= (own->upper[k] - own->lower[k]) / layouts[member].spacing + BLOCK_SIDE;
        }
        cells += layouts[member].demand_count > 0 ? BRIEF_CELLS : in_box;
    }
    return cells < BRIEF_CELLS;
}

byw_status bywi_draft_build(const draft_order *order, layout *layouts, draft *built) {
    const int64_t member_count = member_count_of(order->surface);
    if (BYWI_ALLOCATE_ZEROED(built->quadrature, 1) != BYW_OK) {
        bywi_layouts_free(layouts, member_count);
        return BYW_ERROR_MEMORY;
    }
    byw_options fitted = *order->options;
    bywi_options_fit_threads(&fitted, is_brief(order->surface, layouts));
    byw_quadrature *quadrature = built->quadrature;
    atomic_init(&quadrature->references, 1);
    bywi_retain(&order->surface->references);
    quadrature->surface = order->surface;
    quadrature->layouts = layouts;
    quadrature->spacing = quadrature->finest_spacing = layouts[0].spacing;
    quadrature->levels = 1;
    quadrature->method = fitted.method;
    quadrature->threads = fitted.threads;
    assembly job = {
        .order = order, .built = built, .quadrature = quadrature, .options = &fitted, .member_count = member_count};
    const byw_status status = assemble(&job);
    for (int64_t member = 0; job.found && member < member_count; member++) {
        bywi_sheets_clear(&job.found[member]);
    }
    free(job.found);
    free(job.pieces);
    free(job.piece_starts);
    free(job.node_starts);
    free(job.body_starts);
    free(job.weights);
    return status;
}
