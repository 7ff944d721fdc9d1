/* Numbers the pieces of all ranks, and gathers the steps between them. */
#include "quadrature/topology/pieces.h"

#include "base/key_set.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/topology/forest.h"

typedef struct {
    const lattice_level *levels;
    const rank_group *ranks;
    const sheets *found;
    const root_links *links;
    piece_graph *graph;
    double *counts;              /* of pieces, ranks x levels; and then of the ranks with doubts */
    int64_t offsets[MAX_LEVELS]; /* from a piece's number on this rank to that on all */
    int64_t step_count, step_capacity;
    piece_step *steps;
    key_set listed[MAX_LEVELS - SURE_STEP]; /* the ends of the steps of each level */
    /* The roots whose finer copies are another rank's to find. */
    delivery_list askers;
    route to_finer;
    root *coarse_roots;
    int64_t *coarse_labels;
} graph_building;

static bool is_head(const graph_building *job, int64_t place) {
    return atomic_load_explicit(&job->links->parents[place], memory_order_relaxed) == place;
}

static bool starts_piece(const graph_building *job, int64_t place) {
    return is_head(job, place) && job->found->roots[place].found && !job->found->roots[place].is_in_halo;
}

static void mark_heads(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const graph_building *job = context;
    for (int64_t place = first; place < last; place++) {
        job->graph->labels[place] = starts_piece(job, place);
    }
}

static void label_heads(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const graph_building *job = context;
    int64_t *labels = job->graph->labels;
    for (int64_t place = first; place < last; place++) {
        const root *head = &job->found->roots[place];
        labels[place] = starts_piece(job, place) ? labels[place] + job->offsets[head->level] : -1;
        if (labels[place] >= 0) {
            job->graph->pieces[labels[place]] =
                (sheet_piece){.point = {head->point[0], head->point[1], head->point[2]}, .level = head->level};
        }
    }
}

static void label_others(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const graph_building *job = context;
    for (int64_t place = first; place < last; place++) {
        if (!is_head(job, place)) {
            job->graph->labels[place] = job->graph->labels[find_head(job->links->parents, (int32_t)place)];
        }
    }
}

/* The labels hold, so far, the number of this rank's pieces that start before each place. */
static byw_status count_pieces(graph_building *job) {
    piece_graph *graph = job->graph;
    const int64_t rank_count = bywi_rank_count(job->ranks), rank = bywi_rank(job->ranks);
    const int64_t entries = rank_count * job->found->level_count;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->counts, entries + 1));
    for (int level = 0; level < job->found->level_count; level++) {
        const band *blocks = &job->levels[level].blocks;
        job->offsets[level] = -graph->labels[blocks->starts[0]];
        job->counts[rank_count * level + rank] =
            (double)(graph->labels[first_halo_place(blocks)] + job->offsets[level]);
    }
    job->counts[entries] = job->links->has_doubts;
    BYWI_TRY(bywi_combine(job->ranks, COMBINE_SUM, entries + 1, job->counts));
    for (int64_t entry = 0; entry < entries; entry++) {
        job->offsets[entry / rank_count] += entry % rank_count == rank ? graph->count : 0;
        graph->count += (int64_t)job->counts[entry];
    }
    graph->has_doubts = job->counts[entries] > 0;
    return BYW_OK;
}

static void measure_pieces(const graph_building *job) {
    const sheets *found = job->found;
    for (int level = 0; level < found->level_count; level++) {
        const band *blocks = &job->levels[level].blocks;
        for (int64_t place = blocks->starts[0]; place < first_halo_place(blocks); place++) {
            if (job->graph->labels[place] >= 0) {
                sheet_piece *own = &job->graph->pieces[job->graph->labels[place]];
                own->size++;
                own->top_share = larger(own->top_share, root_share(found, place));
            }
        }
    }
}

static byw_status number_pieces(graph_building *job, int threads) {
    piece_graph *graph = job->graph;
    const int64_t count = job->found->place_count;
    BYWI_TRY(BYWI_ALLOCATE(graph->labels, count + 1));
    bywi_for_parts(threads, count, mark_heads, job);
    (void)bywi_sizes_to_starts(count, graph->labels, threads);
    BYWI_TRY(count_pieces(job));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(graph->pieces, graph->count));
    bywi_for_parts(threads, count, label_heads, job);
    bywi_for_parts(threads, count, label_others, job);
    if (graph->has_doubts || job->found->level_count > 1) {
        measure_pieces(job);
    }
    const int64_t width = sizeof *graph->pieces / sizeof(double);
    return bywi_combine(job->ranks, COMBINE_SUM, width * graph->count, (double *)graph->pieces);
}

/* Only the first of equal steps can change anything. */
static byw_status add_step(graph_building *job, int64_t from, int64_t to, int level) {
    key_set *listed = &job->listed[level - SURE_STEP];
    const uint64_t key = (uint64_t)from << 32 | (uint64_t)to;
    if (from == to || from < 0 || to < 0 || bywi_key_set_find(listed, key) >= 0) {
        return BYW_OK;
    }
    BYWI_TRY(bywi_key_set_add(listed, key, &(int32_t){0}));
    if (job->step_count == job->step_capacity) {
        job->step_capacity = 2 * job->step_capacity + 64;
        BYWI_TRY(BYWI_RESIZE(job->steps, job->step_count, job->step_capacity));
    }
    job->steps[job->step_count++] = (piece_step){.ends = {(int32_t)from, (int32_t)to}, .level = level};
    return BYW_OK;
}

/* Gives the halo's roots the labels that they have at home, and lists the sure steps that reach them. */
static byw_status link_halo(graph_building *job, const band *blocks) {
    int64_t *labels = job->graph->labels;
    const int64_t first = first_halo_place(blocks);
    BYWI_TRY(bywi_route_send(&blocks->root_route, sizeof *labels, labels, labels + first));
    for (int64_t place = first; place < first + blocks->root_route.received_count; place++) {
        BYWI_TRY(add_step(job, labels[find_head(job->links->parents, (int32_t)place)], labels[place], SURE_STEP));
    }
    return BYW_OK;
}

static byw_status link_distant_copies(graph_building *job) {
    const sheets *found = job->found;
    const int64_t *labels = job->graph->labels;
    for (int64_t place = 0; place < found->place_count; place++) {
        if (may_have_finer_copy(found, place)) {
            const territory *finer = &job->levels[found->roots[place].level + 1].blocks.land;
            const uint64_t key = bywi_finer_key(job->levels, &found->roots[place]);
            BYWI_TRY(is_own_block(finer, key)
                         ? BYW_OK
                         : bywi_add_delivery(&job->askers, place, owner_of_key(&finer->cuts, key)));
        }
    }
    BYWI_TRY(bywi_route_make(job->ranks, job->askers.count, job->askers.entries, &job->to_finer));
    BYWI_TRY(bywi_route_fetch(&job->to_finer, sizeof *found->roots, found->roots, (void *)&job->coarse_roots));
    BYWI_TRY(bywi_route_fetch(&job->to_finer, sizeof *labels, labels, (void *)&job->coarse_labels));
    for (int64_t i = 0; i < job->to_finer.received_count; i++) {
        const int32_t copy = bywi_finer_copy(job->levels, found, &job->coarse_roots[i]);
        BYWI_TRY(copy < 0 ? BYW_OK : add_step(job, job->coarse_labels[i], labels[copy], SURE_STEP));
    }
    return BYW_OK;
}

static byw_status gather_steps(graph_building *job) {
    const sheets *found = job->found;
    const int64_t *labels = job->graph->labels;
    if (is_shared(job->ranks)) {
        for (int level = 0; level < found->level_count; level++) {
            BYWI_TRY(link_halo(job, &job->levels[level].blocks));
        }
        BYWI_TRY(found->level_count > 1 ? link_distant_copies(job) : BYW_OK);
    }
    const int64_t count = job->links->has_doubts ? 2 * found->place_count : 0;
    for (int64_t i = 0; i < count; i++) {
        const int32_t next = job->links->doubts[i / 2][i % 2];
        BYWI_TRY(next < 0 ? BYW_OK : add_step(job, labels[i / 2], labels[next], found->roots[next].level));
    }
    return bywi_gather(job->ranks, job->step_count, sizeof *job->steps, job->steps, &job->graph->steps);
}

byw_status bywi_graph_build(const lattice_level *levels, const sheets *found, const root_links *links, int threads,
                            piece_graph *graph) {
    graph_building job = {
        .levels = levels, .ranks = levels[0].blocks.land.ranks, .found = found, .links = links, .graph = graph};
    byw_status status = number_pieces(&job, threads);
    status = status == BYW_OK ? gather_steps(&job) : status;
    free(job.counts);
    free(job.steps);
    for (int level = SURE_STEP; level < found->level_count; level++) {
        bywi_key_set_clear(&job.listed[level - SURE_STEP]);
    }
    free(job.askers.entries);
    bywi_route_free(&job.to_finer);
    free(job.coarse_roots);
    free(job.coarse_labels);
    return status;
}

void bywi_graph_clear(piece_graph *graph) {
    free(graph->pieces);
    bywi_gathering_free(&graph->steps);
    free(graph->labels);
}
