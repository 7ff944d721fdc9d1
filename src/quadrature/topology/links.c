/* Each lattice plane cuts the surface in closed curves, which pass from root to root across the
 * lattice's squares. Joining each root to the next one on its two curves gives the sheets. Where a square holds more
 * than two roots, the normals decide, since sheets that nearly touch face opposite ways. Where two levels
 * blend, each root of the coarser one is also a root of the finer, and that joins their pieces. */
#include "quadrature/topology/links.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/topology/forest.h"

typedef struct {
    const lattice_level *levels;
    const band *blocks; /* of the level that is being linked */
    double spacing;     /* likewise */
    bool seeks_kinks;
    const sheets *found;
    root_links *links;
} linking;

/* A block's surroundings. */
typedef struct {
    const linking *job;
    int32_t blocks[AROUND];
    uint64_t marked[AROUND][3];
} surroundings;

typedef struct {
    int cube, bit, axis;
    bool rising; /* as its root must be, to follow on */
} nearby_edge;

/* `node` may lie one step outside the block. */
static inline nearby_edge edge_at(int axis, const int node[3], bool rising) {
    unsigned cube = 0;
    int within[3];
    for (int k = 2; k >= 0; k--) {
        cube = 3 * cube + (unsigned)(node[k] + BLOCK_SIDE) / BLOCK_SIDE;
        within[k] = node[k] & (BLOCK_SIDE - 1);
    }
    return (nearby_edge){.cube = (int)cube, .bit = edge_bit(axis, within), .axis = axis, .rising = rising};
}

/* The place of a marked edge's root that rises as asked, or -1. */
static inline int32_t root_on(const surroundings *near, nearby_edge edge) {
    const sheets *found = near->job->found;
    const int64_t block = near->blocks[edge.cube];
    const edge_marks marks = near->job->blocks->marks[block][edge.axis];
    int64_t place = edge_place(near->job->blocks->starts[3 * block + edge.axis], marks, edge.bit);
    place += (marks.dips >> edge.bit & 1) && found->roots[place].rising != edge.rising;
    return found->roots[place].found && found->roots[place].rising == edge.rising ? (int32_t)place : -1;
}

/* On one smooth sheet the normals agree, and a chord is square to their sum. */
static double likeness(const root *one, const root *other, double spacing) {
    double chord[3];
    subtract3(one->point, other->point, chord);
    return dot3(one->normal, other->normal) * spacing - fabs(dot3(chord, one->normal) + dot3(chord, other->normal));
}

/* The next root on the curve in the plane of the root's axis and the axis `turn` (1 or 2) after it, or -1. */
static inline int32_t find_successor(const surroundings *near, const root *from, int axis, int turn, const int node[3],
                                     bool is_dip) {
    const int across = (axis + turn) % 3;
    /* Every curve is followed with the inside on the same hand, so each of its steps is taken once. */
    const bool upwards = from->rising == (turn == 1);
    nearby_edge edges[4];
    int at[3] = {node[0], node[1], node[2]};
    at[across] += 2 * upwards - 1;
    edges[0] = edge_at(axis, at, from->rising);
    at[across] = node[across] - !upwards;
    edges[1] = edge_at(across, at, turn == 1);
    at[axis]++;
    edges[2] = edge_at(across, at, turn != 1);
    unsigned marked = 0;
    for (int i = 0; i < 3; i++) {
        marked |= (unsigned)(near->marked[edges[i].cube][edges[i].axis] >> edges[i].bit & 1) << i;
    }
    if (is_dip) {
        edges[3] = edge_at(axis, node, !from->rising);
        marked |= 1 << 3;
    }
    const root *roots = near->job->found->roots;
    const double spacing = near->job->spacing;
    int32_t best = -1;
    for (; marked; marked &= marked - 1) {
        const int32_t next = root_on(near, edges[__builtin_ctz(marked)]);
        if (best < 0 || (next >= 0 && likeness(from, roots + next, spacing) > likeness(from, roots + best, spacing))) {
            best = next;
        }
    }
    return best;
}

/* Whether the normal turns far more between two roots than their curvatures explain. */
static bool is_kink(const root *one, const root *other) {
    const double explained = 0.05 + 3 * fmaxf(one->sharpness, other->sharpness);
    return squared_distance3(one->normal, other->normal) > explained * explained;
}

/* Returns the number of doubtful steps. A kink is joined, but counts as one, so that it is marked as an edge. */
static inline int link_edges(const surroundings *near, int64_t block, int axis) {
    const linking *job = near->job;
    const root *roots = job->found->roots;
    const edge_marks marks = job->blocks->marks[block][axis];
    int32_t place = (int32_t)job->blocks->starts[3 * block + axis];
    int doubts = 0;
    for (uint64_t left = marks.crossings | marks.dips; left; left &= left - 1) {
        const int bit = __builtin_ctzll(left);
        const bool is_dip = marks.dips >> bit & 1;
        int node[3];
        edge_node(axis, bit, node);
        for (const int32_t end = place + 1 + is_dip; place < end; place++) {
#pragma GCC unroll 2
            for (int turn = 1; turn <= 2; turn++) {
                const int32_t next =
                    roots[place].found ? find_successor(near, roots + place, axis, turn, node, is_dip) : -1;
                const bool is_sure = next >= 0 && dot3(roots[next].normal, roots[place].normal) > 0;
                if (is_sure) {
                    join_sets(job->links->parents, place, next);
                }
                const bool is_smooth = is_sure && !(job->seeks_kinks && is_kink(roots + place, roots + next));
                job->links->doubts[place][turn - 1] = is_smooth ? -1 : next;
                doubts += !is_smooth && next >= 0;
            }
        }
    }
    return doubts;
}

/* Flattened, so that each axis gets code of its own. */
static __attribute__((flatten)) int link_block(const linking *job, int64_t block) {
    surroundings near;
    near.job = job;
    bywi_find_cubes_around(&job->blocks->table, job->blocks->keys[block], 0, near.blocks);
    for (int cube = 0; cube < AROUND; cube++) {
        static const edge_marks none[3] = {{.crossings = 0, .dips = 0}};
        const edge_marks *marks = near.blocks[cube] < 0 ? none : job->blocks->marks[near.blocks[cube]];
        for (int axis = 0; axis < 3; axis++) {
            near.marked[cube][axis] = marks[axis].crossings | marks[axis].dips;
        }
    }
    return link_edges(&near, block, 0) + link_edges(&near, block, 1) + link_edges(&near, block, 2);
}

static void start_sets(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const root_links *links = context;
    for (int64_t i = first; i < last; i++) {
        atomic_init(&links->parents[i], (int32_t)i);
        links->doubts[i][0] = links->doubts[i][1] = -1;
    }
}

static void link_blocks(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const linking *job = context;
    const int64_t *starts = job->blocks->starts;
    int64_t doubts = 0;
    for (int64_t block = first; block < last; block++) {
        if (starts[3 * block + 3] > starts[3 * block]) {
            doubts += link_block(job, block);
        }
    }
    if (doubts > 0) {
        job->links->has_doubts = true;
    }
}

uint64_t bywi_finer_key(const lattice_level *levels, const root *each) {
    const lattice *finer = &levels[each->level + 1].grid;
    uint32_t at[3];
    for (int k = 0; k < 3; k++) {
        at[k] = (uint32_t)(lattice_place(finer, k, each->point[k]) + (k == each->axis ? 0 : 0.5)) / BLOCK_SIDE;
    }
    return morton_key(at[0], at[1], at[2]);
}

int32_t bywi_finer_copy(const lattice_level *levels, const sheets *found, const root *each) {
    const lattice_level *finer = &levels[each->level + 1];
    const uint64_t key = bywi_finer_key(levels, each);
    if (!is_own_block(&finer->blocks.land, key)) {
        return -1;
    }
    const double reach = 1e-2 * finer->grid.spacing;
    /* A root on a node of the lattice may belong to the block on either side. */
    for (int turn = 0; turn < 3; turn++) {
        const int64_t block = find_cube(&finer->blocks.table, morton_step(key, each->axis, (turn + 1) % 3 - 1), 0);
        const int64_t *range = finer->blocks.starts + (block < 0 ? 0 : 3 * block + each->axis);
        for (int64_t place = range[0]; block >= 0 && place < range[1]; place++) {
            const root *other = &found->roots[place];
            if (other->found && other->rising == each->rising &&
                squared_distance3(other->point, each->point) < reach * reach) {
                return (int32_t)place;
            }
        }
    }
    return -1;
}

static void link_levels(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const linking *job = context;
    const sheets *found = job->found;
    for (int64_t place = first; place < last; place++) {
        const int32_t copy =
            may_have_finer_copy(found, place) ? bywi_finer_copy(job->levels, found, &found->roots[place]) : -1;
        if (copy >= 0) {
            join_sets(job->links->parents, (int32_t)place, copy);
        }
    }
}

byw_status bywi_link_roots(const lattice_level *levels, const sheets *found, int threads, root_links *links) {
    BYWI_TRY(BYWI_ALLOCATE(links->parents, found->place_count));
    BYWI_TRY(BYWI_ALLOCATE(links->doubts, found->place_count));
    bywi_for_parts(threads, found->place_count, start_sets, links);
    linking job = {.levels = levels, .seeks_kinks = levels[0].grid.is_adaptive, .found = found, .links = links};
    for (int level = 0; level < found->level_count; level++) {
        job.blocks = &levels[level].blocks;
        job.spacing = levels[level].grid.spacing;
        bywi_for_chunks(threads, job.blocks->count, 128, link_blocks, &job);
    }
    if (found->level_count > 1) {
        bywi_for_chunks(threads, levels[found->level_count - 1].blocks.starts[0], 4096, link_levels, &job);
    }
    return BYW_OK;
}
