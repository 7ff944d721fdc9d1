/* From pieces to bodies. Every rank makes the same decisions on the same graph: which sets of pieces are scraps, and
 * which doubtful steps to take. */
#include "quadrature/topology/bodies.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/topology/closure.h"
#include "quadrature/topology/forest.h"
#include "quadrature/topology/pieces.h"

/* A step on which the normal turns by a right angle or more is in doubt: it may cross a crease, or a gap between two
 * bodies. It is taken to attach a set with fewer roots than this, which is a ball of radius one spacing. */
enum { FRAGMENT_ROOTS = 20 };
/* It is also taken from or to a set whose holes have more than this area, in squared spacings. Where two bodies
 * nearly touch, the roots that the lattice misses leave less. */
#define LEAST_HOLE 4.0
/* A blend of parts that barely meet has a neck within a crevice. Fine levels follow the crevice, so there a hole counts
 * in their spacings, down to this area in the coarsest ones, which is above the error of the sums. */
#define LEAST_NECK 0.25
/* A body has most of the share somewhere. A set that stays below this is a scrap from the edge of a level's reach,
 * whose weights are about as small as the blends' cut. */
#define LEAST_TOP_SHARE 0.1

typedef struct {
    const lattice_level *levels;
    const rank_group *ranks;
    sheets *found;
    root_links links;
    piece_graph graph;        /* the size and the top share of a set's head become those of the set */
    _Atomic int32_t *parents; /* the forest of the pieces */
    int32_t *numbers;         /* for each piece: its place in `sums`, or -1; and in the end its body */
    closure *sums;
    bool *on_edge; /* for each place */
    _Atomic int64_t roots_found;
} labelling;

static void take_sure_steps(const labelling *job) {
    sheet_piece *pieces = job->graph.pieces;
    const piece_step *steps = job->graph.steps.items;
    for (int32_t piece = 0; piece < job->graph.count; piece++) {
        atomic_init(&job->parents[piece], piece);
    }
    for (int64_t i = 0; i < job->graph.steps.count; i++) {
        if (steps[i].level == SURE_STEP) {
            join_sets(job->parents, steps[i].ends[0], steps[i].ends[1]);
        }
    }
    for (int32_t piece = 0; piece < job->graph.count; piece++) {
        sheet_piece *head = &pieces[find_head(job->parents, piece)];
        head->size += head == &pieces[piece] ? 0 : pieces[piece].size;
        head->top_share = larger(head->top_share, pieces[piece].top_share);
    }
}

static bool is_scrap(const labelling *job, int32_t head) {
    return job->found->level_count > 1 && job->graph.pieces[head].top_share < LEAST_TOP_SHARE;
}

/* Whether a step runs between two sets that are no scraps. Gives their heads. */
static bool joins_two_sets(const labelling *job, const piece_step *step, int32_t heads[2]) {
    heads[0] = find_head(job->parents, step->ends[0]);
    heads[1] = find_head(job->parents, step->ends[1]);
    return heads[0] != heads[1] && !is_scrap(job, heads[0]) && !is_scrap(job, heads[1]);
}

/* The outcome depends on the order of the steps, so it is that of their roots on one rank. */
static void attach_fragments(const labelling *job) {
    sheet_piece *pieces = job->graph.pieces;
    const piece_step *steps = job->graph.steps.items;
    for (int level = 0; level < job->found->level_count; level++) {
        for (int64_t i = 0; i < job->graph.steps.count; i++) {
            int32_t heads[2];
            if (steps[i].level == level && joins_two_sets(job, &steps[i], heads) &&
                smaller(pieces[heads[0]].size, pieces[heads[1]].size) < FRAGMENT_ROOTS) {
                join_sets(job->parents, heads[0], heads[1]);
                pieces[heads[0]].size = pieces[heads[1]].size = pieces[heads[0]].size + pieces[heads[1]].size;
            }
        }
    }
}

/* Numbers the sets that a doubtful step leaves or enters. Returns how many there are. */
static int32_t number_doubtful_sets(const labelling *job) {
    const piece_step *steps = job->graph.steps.items;
    int32_t numbered = 0;
    for (int32_t piece = 0; piece < job->graph.count; piece++) {
        job->numbers[piece] = -1;
    }
    for (int64_t i = 0; i < job->graph.steps.count; i++) {
        int32_t heads[2];
        for (int end = 0; joins_two_sets(job, &steps[i], heads) && end < 2; end++) {
            job->numbers[heads[end]] = job->numbers[heads[end]] < 0 ? numbered++ : job->numbers[heads[end]];
        }
    }
    for (int32_t piece = 0; piece < job->graph.count; piece++) {
        job->numbers[piece] = job->numbers[find_head(job->parents, piece)];
    }
    return numbered;
}

/* In the spacings of the set's first root, which is of its coarsest level. */
static void add_root(const labelling *job, int64_t place, const sheet_piece *head, closure *sums) {
    const root *each = &job->found->roots[place];
    const double spacing = job->levels[(int)head->level].grid.spacing;
    const double square = root_share(job->found, place) / (double)(INT64_C(1) << 2 * (each->level - (int)head->level));
    /* The share n^4 / sum n^4 is smooth enough for a small body, and cheap. */
    const double *n = each->normal;
    const double squares[3] = {n[0] * n[0], n[1] * n[1], n[2] * n[2]};
    double r[3];
    for (int k = 0; k < 3; k++) {
        r[k] = (each->point[k] - head->point[k]) / spacing;
    }
    closure_add(sums, square * fabs(n[each->axis]) * squares[each->axis] / dot3(squares, squares), r, n);
}

/* The faces of a thin plate or of a box are sets of their own so far. Left apart they would be bodies that enclose
 * nothing, and potentials near them would be wrong by a whole density. */
static byw_status close_rims(labelling *job) {
    const int32_t set_count = number_doubtful_sets(job);
    if (set_count == 0) {
        return BYW_OK;
    }
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->sums, set_count));
    for (int64_t place = 0; place < job->found->place_count; place++) {
        const int32_t piece = (int32_t)job->graph.labels[place];
        if (piece >= 0 && job->numbers[piece] >= 0 && !job->found->roots[place].is_in_halo) {
            add_root(job, place, &job->graph.pieces[find_head(job->parents, piece)], &job->sums[job->numbers[piece]]);
        }
    }
    const int64_t width = sizeof *job->sums / sizeof(double);
    BYWI_TRY(bywi_combine(job->ranks, COMBINE_SUM, width * set_count, (double *)job->sums));
    const piece_step *steps = job->graph.steps.items;
    for (int64_t i = 0; i < job->graph.steps.count; i++) {
        int32_t heads[2];
        if (joins_two_sets(job, &steps[i], heads)) {
            const double leaks[2] = {closure_leak(&job->sums[job->numbers[steps[i].ends[0]]]),
                                     closure_leak(&job->sums[job->numbers[steps[i].ends[1]]])};
            const bool is_neck =
                job->levels[0].grid.surface->blend_depth > 0 &&
                smaller(leaks[0], leaks[1]) > larger(ldexp(LEAST_HOLE, -2 * steps[i].level), LEAST_NECK);
            if (is_neck || larger(leaks[0], leaks[1]) > LEAST_HOLE) {
                join_sets(job->parents, heads[0], heads[1]);
            }
        }
    }
    return BYW_OK;
}

/* Numbers the sets by their first roots. Scraps get the number after the last. */
static void number_sets(const labelling *job) {
    int32_t count = 0;
    for (int32_t piece = 0; piece < job->graph.count; piece++) {
        if (find_head(job->parents, piece) == piece && !is_scrap(job, piece)) {
            job->numbers[piece] = count++;
        }
    }
    for (int32_t piece = 0; piece < job->graph.count; piece++) {
        const int32_t head = find_head(job->parents, piece);
        job->numbers[piece] = is_scrap(job, head) ? count : job->numbers[head];
    }
    job->found->body_count = count;
}

static int32_t body_at(const labelling *job, int64_t place) {
    const int64_t piece = job->graph.labels[place];
    return piece < 0 ? job->found->body_count : job->numbers[piece];
}

/* A doubtful step within a body turns by a right angle in about a spacing. The level set's curvature misses such an
 * edge if the faces beside it are flat. */
static byw_status mark_edges(labelling *job) {
    const sheets *found = job->found;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->on_edge, found->place_count));
    for (int64_t i = 0; i < 2 * found->place_count; i++) {
        const int32_t next = job->links.doubts[i / 2][i % 2];
        if (next >= 0 && body_at(job, next) == body_at(job, i / 2) && body_at(job, next) < found->body_count) {
            job->on_edge[i / 2] = job->on_edge[next] = true;
        }
    }
    for (int level = 0; is_shared(job->ranks) && level < found->level_count; level++) {
        const band *blocks = &job->levels[level].blocks;
        BYWI_TRY(bywi_return_flags(&blocks->root_route, job->on_edge + first_halo_place(blocks), job->on_edge));
    }
    for (int64_t place = 0; place < found->place_count; place++) {
        if (job->on_edge[place]) {
            found->roots[place].sharpness = fmaxf(found->roots[place].sharpness, 1);
            found->roots[place].on_edge = true;
        }
    }
    return BYW_OK;
}

/* Empties the places of scraps and of the halo. The labels become keys that sort the empty places to the end. */
static void label_roots(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    labelling *job = context;
    const int32_t body_count = job->found->body_count;
    int64_t roots_found = 0;
    for (int64_t place = first; place < last; place++) {
        root *each = &job->found->roots[place];
        each->body = each->is_in_halo ? body_count : body_at(job, place);
        each->found = each->body < body_count;
        job->graph.labels[place] = each->body;
        roots_found += each->found;
    }
    job->roots_found += roots_found;
}

static byw_status label_bodies(labelling *job, int threads) {
    sheets *found = job->found;
    BYWI_TRY(bywi_link_roots(job->levels, found, threads, &job->links));
    BYWI_TRY(bywi_graph_build(job->levels, found, &job->links, threads, &job->graph));
    BYWI_TRY(BYWI_ALLOCATE(job->parents, job->graph.count));
    BYWI_TRY(BYWI_ALLOCATE(job->numbers, job->graph.count));
    take_sure_steps(job);
    attach_fragments(job);
    BYWI_TRY(close_rims(job));
    number_sets(job);
    BYWI_TRY(job->graph.has_doubts ? mark_edges(job) : BYW_OK);
    bywi_for_parts(threads, found->place_count, label_roots, job);
    found->count = job->roots_found;
    BYWI_TRY(BYWI_ALLOCATE(found->order, found->place_count));
    return bywi_sort_keys(found->place_count, (uint64_t *)job->graph.labels, found->order, threads);
}

byw_status bywi_label_bodies(const lattice_level *levels, sheets *found) {
    const byw_options *options = levels[0].grid.options;
    labelling job = {.levels = levels, .ranks = options->ranks, .found = found};
    const byw_status status = label_bodies(&job, bywi_threads_for(options->threads, found->place_count, 4096));
    free(job.links.parents);
    free(job.links.doubts);
    bywi_graph_clear(&job.graph);
    free(job.parents);
    free(job.numbers);
    free(job.sums);
    free(job.on_edge);
    return status;
}
