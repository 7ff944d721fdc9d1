/* From the sheets of each member to one list of weighted nodes. */
#include "quadrature/assembly.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "quadrature/extents.h"
#include "quadrature/members.h"
#include "quadrature/shares.h"
#include "quadrature/stages.h"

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
    sheets *found; /* for each member */
    int64_t piece_count;
    piece *pieces;
    int64_t *piece_starts; /* for each member, and one more */
    int64_t *node_starts;  /* for each piece, and one more */
    double *weights;       /* for each root of each member; negative for one that is no node */
    /* The sheets of all members in a row. One that has roots but no nodes is no body. */
    int64_t *sheet_starts; /* for each member, and one more */
    double *sheet_sizes;   /* the nodes of each: first this rank's, and then those of all */
    int32_t *sheet_bodies;
    merge_lock lock; /* of sheet_sizes */
} assembly;

static byw_status cut_pieces(assembly *job) {
    int64_t roots = 0;
    for (int64_t member = 0; member < job->member_count; member++) {
        roots += job->found[member].count;
        job->piece_count += (job->found[member].count + PIECE_ROOTS - 1) / PIECE_ROOTS;
    }
    BYWI_TRY(bywi_require_nodes((double)roots, job->quadrature->layouts[0].spacing, job->options));
    BYWI_TRY(BYWI_ALLOCATE(job->pieces, job->piece_count));
    BYWI_TRY(BYWI_ALLOCATE(job->node_starts, job->piece_count + 1));
    BYWI_TRY(BYWI_ALLOCATE(job->piece_starts, job->member_count + 1));
    job->piece_starts[job->member_count] = job->piece_count;
    piece *next = job->pieces;
    for (int64_t member = 0, before = 0; member < job->member_count; before += job->found[member++].count) {
        job->piece_starts[member] = next - job->pieces;
        for (int64_t first = 0; first < job->found[member].count; first += PIECE_ROOTS) {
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
    int64_t areas[SIZE_BINS];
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
    }
    bywi_unlock(&histogram->lock);
}

/* Of the members from `first` to before `end`, whose roots lie on these ranks. */
static double measure_resolution(const assembly *job, const rank_group *ranks, int64_t first, int64_t end) {
    size_histogram histogram = {.job = job, .pieces = job->pieces + job->piece_starts[first]};
    const int64_t count = job->piece_starts[end] - job->piece_starts[first];
    bywi_for_parts(bywi_threads_for(job->options->threads, count, 4), count, bin_sizes, &histogram);
    double areas[SIZE_BINS], total = 0;
    for (int bin = 0; bin < SIZE_BINS; bin++) {
        areas[bin] = (double)histogram.areas[bin];
    }
    (void)bywi_combine(ranks, COMBINE_SUM, SIZE_BINS, areas);
    for (int bin = 0; bin < SIZE_BINS; bin++) {
        total += areas[bin];
    }
    int bin = 0;
    double below = areas[0];
    while (bin < SIZE_BINS - 1 && 50 * below <= total) {
        below += areas[++bin];
    }
    return larger(bin, 0.5) / BINS_A_SPACING;
}

/* The members of a given spacing share one partition, and keep it while others are refined. */
static byw_status choose_partitions(const assembly *job) {
    byw_quadrature *quadrature = job->quadrature;
    quadrature->resolution = measure_resolution(job, quadrature->ranks, 0, job->member_count);
    double *own = NULL; /* resolutions; 0 for a member that takes the common one */
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(own, job->member_count));
    for (int64_t member = 0; job->member_count > 1 && member < job->member_count; member++) {
        const layout *plan = &quadrature->layouts[member];
        if (!plan->keeps_partition && plan->accuracy > 0 && !is_held_elsewhere(quadrature, member)) {
            own[member] = measure_resolution(job, ranks_of_member(quadrature, member), member, member + 1);
        }
    }
    const byw_status status = bywi_combine(quadrature->ranks, COMBINE_LARGEST, job->member_count, own);
    for (int64_t member = 0; member < job->member_count; member++) {
        layout *plan = &quadrature->layouts[member];
        if (!plan->keeps_partition) {
            plan->partition =
                job->order->choose_partition(job->options, own[member] > 0 ? own[member] : quadrature->resolution);
            plan->keeps_partition = true;
        }
    }
    quadrature->partition = quadrature->layouts[0].partition;
    free(own);
    return status;
}

static int64_t sheet_at(const assembly *job, const piece *part, int64_t i) {
    return job->sheet_starts[part->member] + root_at(job, part, i)->body;
}

static void weigh_pieces(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    assembly *job = context;
    for (int64_t p = first; p < last; p++) {
        const piece *part = &job->pieces[p];
        const partition *chosen = &job->quadrature->layouts[part->member].partition;
        job->node_starts[p] = 0;
        for (int64_t i = part->first; i < part->end;) {
            const int64_t sheet = sheet_at(job, part, i);
            int64_t nodes = 0;
            for (; i < part->end && sheet_at(job, part, i) == sheet; i++) {
                const root *each = root_at(job, part, i);
                double weight = 0;
                const bool is_node = bywi_partition_weigh(chosen, each->normal, each->axis, &weight);
                job->weights[part->offset + i] = is_node ? weight : -1;
                nodes += is_node;
            }
            job->node_starts[p] += nodes;
            bywi_lock(&job->lock);
            job->sheet_sizes[sheet] += (double)nodes;
            bywi_unlock(&job->lock);
        }
    }
}

static byw_status weigh_roots(assembly *job, int threads) {
    BYWI_TRY(BYWI_ALLOCATE(job->sheet_starts, job->member_count + 1));
    for (int64_t member = 0; member < job->member_count; member++) {
        job->sheet_starts[member] = job->found[member].body_count;
    }
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->sheet_sizes, bywi_sizes_to_starts(job->member_count, job->sheet_starts, 1)));
    bywi_for_chunks(threads, job->piece_count, 1, weigh_pieces, job);
    job->quadrature->count = bywi_sizes_to_starts(job->piece_count, job->node_starts, threads);
    return BYW_OK;
}

static byw_status list_bodies(assembly *job) {
    byw_quadrature *quadrature = job->quadrature;
    const int64_t sheet_count = job->sheet_starts[job->member_count];
    BYWI_TRY(BYWI_ALLOCATE(job->sheet_bodies, sheet_count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_starts, sheet_count + 1));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_members, sheet_count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_extents, sheet_count));
    for (int64_t sheet = 0; sheet < sheet_count; sheet++) {
        quadrature->body_starts[sheet] = (int64_t)job->sheet_sizes[sheet];
    }
    BYWI_TRY(bywi_combine(quadrature->ranks, COMBINE_SUM, sheet_count, job->sheet_sizes));
    for (int64_t member = 0; member < job->member_count; member++) {
        for (int64_t sheet = job->sheet_starts[member]; sheet < job->sheet_starts[member + 1]; sheet++) {
            if (job->sheet_sizes[sheet] > 0) {
                const int32_t body = job->sheet_bodies[sheet] = quadrature->body_count++;
                quadrature->body_starts[body] = quadrature->body_starts[sheet];
                quadrature->body_members[body] = (int32_t)member;
                quadrature->body_extents[body] = (body_extent){.size = (int64_t)job->sheet_sizes[sheet]};
                quadrature->total_count += quadrature->body_extents[body].size;
            }
        }
    }
    (void)bywi_sizes_to_starts(quadrature->body_count, quadrature->body_starts, 1);
    return BYW_OK;
}

static void copy_piece(const assembly *job, int64_t p) {
    byw_quadrature *quadrature = job->quadrature;
    const piece *part = &job->pieces[p];
    int64_t node = job->node_starts[p];
    for (int64_t i = part->first; i < part->end; i++) {
        const double weight = job->weights[part->offset + i];
        if (weight < 0) {
            continue;
        }
        const root *each = root_at(job, part, i);
        for (int k = 0; k < 3; k++) {
            quadrature->points[3 * node + k] = each->point[k];
            quadrature->normals[3 * node + k] = each->normal[k];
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
        if (job->built->blocks) {
            job->built->blocks[node] = each->block;
        }
        quadrature->weights[node] = weight * local.share * spacing * spacing;
        quadrature->feature_sizes[node] = feature_size(job, part, i);
        quadrature->axes[node] = each->axis;
        quadrature->bodies[node++] = job->sheet_bodies[sheet_at(job, part, i)];
    }
}

static void copy_pieces(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    for (int64_t p = first; p < last; p++) {
        copy_piece(context, p);
    }
}

static byw_status copy_nodes(assembly *job, int threads) {
    byw_quadrature *quadrature = job->quadrature;
    BYWI_TRY(BYWI_ALLOCATE(quadrature->points, 3 * quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->normals, 3 * quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->weights, quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->bodies, quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->axes, quadrature->count));
    BYWI_TRY(BYWI_ALLOCATE(quadrature->feature_sizes, quadrature->count));
    bool has_several = false, has_samples = false;
    for (int64_t member = 0; member < job->member_count; member++) {
        has_several |= job->found[member].level_count > 1 || quadrature->layouts[member].spacing != quadrature->spacing;
        has_samples |= member_of(quadrature->surface, member)->kind->flaws_at != NULL;
    }
    if (has_several) {
        BYWI_TRY(BYWI_ALLOCATE(quadrature->lattice_spacings, quadrature->count));
        BYWI_TRY(BYWI_ALLOCATE(quadrature->node_spacings, quadrature->count));
    }
    if (job->order->finds_needs) {
        BYWI_TRY(BYWI_ALLOCATE(job->built->needs, quadrature->count));
    }
    if (has_samples) {
        BYWI_TRY(BYWI_ALLOCATE(job->built->blocks, quadrature->count));
    }
    bywi_for_parts(threads, job->piece_count, copy_pieces, job);
    return BYW_OK;
}

static byw_status assemble(assembly *job) {
    const draft *earlier = job->order->earlier;
    BYWI_TRY(bywi_choose_holders(job->quadrature, earlier ? earlier->quadrature : NULL));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->found, job->member_count));
    BYWI_TRY(bywi_search_members(job->order, job->options, job->quadrature, job->found));
    BYWI_TRY(cut_pieces(job));
    const int threads = bywi_threads_for(job->options->threads, job->piece_count, 4);
    BYWI_TRY(choose_partitions(job));
    BYWI_TRY(weigh_roots(job, threads));
    BYWI_TRY(list_bodies(job));
    BYWI_TRY(copy_nodes(job, threads));
    BYWI_TRY(bywi_measure_extents(job->quadrature, threads));
    BYWI_TRY(bywi_draft_report_members(job->built));
    for (int64_t member = 0; member < job->member_count; member++) {
        if (speaks_for(job->quadrature, member)) {
            job->built->members[member].lost_count = job->found[member].lost_count;
            job->built->members[member].lost = job->found[member].lost;
            job->found[member].lost = NULL;
        }
    }
    return BYW_OK;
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
    bywi_options_fit_threads(&fitted, !bywi_any_rank(fitted.ranks, !is_brief(order->surface, layouts)));
    byw_quadrature *quadrature = built->quadrature;
    atomic_init(&quadrature->references, 1);
    bywi_retain(&order->surface->references);
    quadrature->surface = order->surface;
    quadrature->ranks = bywi_ranks_retain(fitted.ranks);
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
    free(job.weights);
    free(job.sheet_starts);
    free(job.sheet_sizes);
    free(job.sheet_bodies);
    return status;
}
