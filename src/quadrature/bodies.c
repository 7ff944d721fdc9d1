/* Connected sheets. Each lattice plane cuts the surface in closed curves, which pass from root to root across the
 * lattice's squares. Joining each root to the next one on its two curves gives the sheets. Where a square holds more
 * than two roots, the normals decide, since sheets that nearly touch face opposite ways. */
#include "base/memory.h"
#include "quadrature/sheets.h"

/* A step on which the normal turns by a right angle or more is in doubt: it may cross a crease, or a gap between two
 * bodies. It is taken only to attach a piece with fewer roots than this, which is a ball of radius one spacing. */
enum { FRAGMENT_ROOTS = 20, NOT_LOOKED_UP = -2 };

typedef struct {
    const band *blocks;
    const sheets *found;
    double spacing;
    _Atomic int32_t *parents; /* a forest, in which a parent comes before its children */
    int32_t (*doubts)[2];     /* each root's doubtful successors, or -1 */
    int64_t *sizes;
} linking;

static int32_t find_head(_Atomic int32_t *parents, int32_t item) {
    for (;;) {
        const int32_t parent = atomic_load_explicit(&parents[item], memory_order_relaxed);
        const int32_t above = atomic_load_explicit(&parents[parent], memory_order_relaxed);
        if (above == parent) {
            return parent;
        }
        atomic_store_explicit(&parents[item], above, memory_order_relaxed);
        item = above;
    }
}

/* A set's head is its first root, so the outcome does not depend on the order of the joins. */
static void join(_Atomic int32_t *parents, int32_t one, int32_t other) {
    for (;;) {
        one = find_head(parents, one);
        other = find_head(parents, other);
        int32_t later = one > other ? one : other;
        if (one == other || atomic_compare_exchange_weak(&parents[later], &later, one < other ? one : other)) {
            return;
        }
    }
}

typedef struct {
    const linking *job;
    int64_t block;
    int64_t around[AROUND];
    const root *from;
    int32_t best;
    double best_score;
} successor_search;

/* Weighs the root on an edge, if there is one that rises as asked. `node` may lie one step outside the block. */
static inline void consider_edge(successor_search *search, int axis, const int node[3], bool rising) {
    const band *blocks = search->job->blocks;
    int cube = 0;
    int within[3];
    for (int k = 2; k >= 0; k--) {
        cube = 3 * cube + (int)((unsigned)(node[k] + BLOCK_SIDE) / BLOCK_SIDE);
        within[k] = node[k] & (BLOCK_SIDE - 1);
    }
    if (search->around[cube] == NOT_LOOKED_UP) {
        search->around[cube] = bywi_find_key(blocks->keys, 0, blocks->count, search->block,
                                             morton_around(blocks->keys[search->block], cube));
    }
    const int64_t block = search->around[cube];
    const int bit = edge_bit(axis, within);
    if (block < 0 || !((blocks->marks[block][axis].crossings | blocks->marks[block][axis].dips) >> bit & 1)) {
        return;
    }
    const edge_marks marks = blocks->marks[block][axis];
    const root *roots = search->job->found->roots;
    int64_t place = edge_place(search->job->found->starts[3 * block + axis], marks, bit);
    place += (marks.dips >> bit & 1) && roots[place].rising != rising;
    const root *next = roots + place;
    if (next->found && next->rising == rising) {
        /* On one smooth sheet, a chord is square to the sum of the normals at its ends. */
        double chord[3];
        subtract3(next->point, search->from->point, chord);
        const double score = dot3(next->normal, search->from->normal) * search->job->spacing -
                             fabs(dot3(chord, next->normal) + dot3(chord, search->from->normal));
        if (score > search->best_score) {
            search->best_score = score;
            search->best = (int32_t)place;
        }
    }
}

/* The next root on the curve in the plane of the root's axis and the axis `turn` (1 or 2) after it, or -1. */
static inline int32_t find_successor(successor_search *search, int axis, int turn, const int node[3], bool is_dip) {
    const int across = (axis + turn) % 3;
    const bool rising = search->from->rising;
    /* Every curve is followed with the inside on the same hand, so each of its steps is taken once. */
    const bool upwards = rising == (turn == 1);
    search->best = -1;
    search->best_score = -INFINITY;
    if (is_dip) {
        consider_edge(search, axis, node, !rising);
    }
    int at[3] = {node[0], node[1], node[2]};
    at[across] += upwards ? 1 : -1;
    consider_edge(search, axis, at, rising);
    at[across] = node[across] - !upwards;
    consider_edge(search, across, at, rising == upwards);
    at[axis]++;
    consider_edge(search, across, at, rising != upwards);
    return search->best;
}

/* Returns the number of doubtful steps. */
static inline __attribute__((always_inline)) int link_edges(successor_search *search, int axis) {
    const linking *job = search->job;
    const root *roots = job->found->roots;
    const edge_marks marks = job->blocks->marks[search->block][axis];
    int32_t place = (int32_t)job->found->starts[3 * search->block + axis];
    int doubts = 0;
    for (uint64_t left = marks.crossings | marks.dips; left; left &= left - 1) {
        const int bit = __builtin_ctzll(left);
        const bool is_dip = marks.dips >> bit & 1;
        int node[3];
        edge_node(axis, bit, node);
        for (const int32_t end = place + 1 + is_dip; place < end; place++) {
            search->from = roots + place;
#pragma GCC unroll 2
            for (int turn = 1; turn <= 2; turn++) {
                const int32_t next = roots[place].found ? find_successor(search, axis, turn, node, is_dip) : -1;
                const bool is_sure = next >= 0 && dot3(roots[next].normal, roots[place].normal) > 0;
                if (is_sure) {
                    join(job->parents, place, next);
                }
                job->doubts[place][turn - 1] = is_sure ? -1 : next;
                doubts += !is_sure && next >= 0;
            }
        }
    }
    return doubts;
}

static __attribute__((flatten)) int link_block(const linking *job, int64_t block) {
    successor_search search = {.job = job, .block = block};
    for (int cube = 0; cube < AROUND; cube++) {
        search.around[cube] = cube == OWN_CUBE ? block : NOT_LOOKED_UP;
    }
    return link_edges(&search, 0) + link_edges(&search, 1) + link_edges(&search, 2);
}

static void attach_fragments(const linking *job, int threads) {
    const int64_t count = job->found->place_count;
#pragma omp parallel for num_threads(threads)
    for (int64_t i = 0; i < count; i++) {
        /* Counting stops at the size that matters, so threads do not fight over a large body's count. */
        int64_t *size = &job->sizes[find_head(job->parents, (int32_t)i)];
        if (__atomic_load_n(size, __ATOMIC_RELAXED) < FRAGMENT_ROOTS) {
            (void)__atomic_fetch_add(size, 1, __ATOMIC_RELAXED);
        }
    }
    for (int64_t i = 0; i < 2 * count; i++) {
        const int32_t next = job->doubts[i / 2][i % 2];
        if (next >= 0) {
            const int32_t one = find_head(job->parents, (int32_t)(i / 2));
            const int32_t other = find_head(job->parents, next);
            if (one != other && min_int64(job->sizes[one], job->sizes[other]) < FRAGMENT_ROOTS) {
                join(job->parents, one, other);
                job->sizes[one] = job->sizes[other] = job->sizes[one] + job->sizes[other];
            }
        }
    }
}

/* Numbers the sets by their first roots, and sorts the empty places to the end. */
static byw_status number_bodies(const linking *job, sheets *found, int threads) {
    const int64_t count = found->place_count;
    int64_t *numbers = job->sizes;
    int64_t roots_found = 0;
#pragma omp parallel for num_threads(threads) reduction(+ : roots_found)
    for (int64_t i = 0; i < count; i++) {
        numbers[i] = found->roots[i].found && job->parents[i] == i;
        roots_found += found->roots[i].found;
    }
    found->count = roots_found;
    found->body_count = (int32_t)bywi_sizes_to_starts(count, numbers, threads);
#pragma omp parallel for num_threads(threads)
    for (int64_t i = 0; i < count; i++) {
        root *each = &found->roots[i];
        each->body = each->found ? (int32_t)numbers[find_head(job->parents, (int32_t)i)] : found->body_count;
    }
    uint64_t *keys = (uint64_t *)numbers;
#pragma omp parallel for num_threads(threads)
    for (int64_t i = 0; i < count; i++) {
        keys[i] = (uint64_t)found->roots[i].body;
    }
    return bywi_sort_keys(count, keys, found->order, threads);
}

static byw_status link_roots(linking *job, sheets *found, int threads) {
    const int64_t count = found->place_count;
    BYWI_TRY(BYWI_ALLOCATE(job->parents, count));
    BYWI_TRY(BYWI_ALLOCATE(job->doubts, count));
    BYWI_TRY(BYWI_ALLOCATE(job->sizes, count + 1));
    BYWI_TRY(BYWI_ALLOCATE(found->order, count));
#pragma omp parallel for num_threads(threads)
    for (int64_t i = 0; i < count; i++) {
        atomic_init(&job->parents[i], (int32_t)i);
        job->sizes[i] = 0;
    }
    int64_t doubts = 0;
#pragma omp parallel for num_threads(threads) schedule(dynamic, 128) reduction(+ : doubts)
    for (int64_t block = 0; block < job->blocks->count; block++) {
        if (found->starts[3 * block + 3] > found->starts[3 * block]) {
            doubts += link_block(job, block);
        }
    }
    if (doubts > 0) {
        attach_fragments(job, threads);
    }
    return number_bodies(job, found, threads);
}

byw_status bywi_label_bodies(const lattice *grid, const band *blocks, sheets *found) {
    linking job = {.blocks = blocks, .found = found, .spacing = grid->spacing};
    const byw_status status =
        link_roots(&job, found, bywi_threads_for(grid->options->threads, found->place_count, 4096));
    free(job.parents);
    free(job.doubts);
    free(job.sizes);
    return status;
}
