/* Draws the borders of one depth together. The plots of all groups of ranks then lie on one curve, group after group,
 * and each group's border is where that curve's even shares put its middle rank. */
#include "sum/shared/territory.h"

#include "base/memory.h"
#include "ranks/curve.h"

/* A plot has this many levels below it, unless the sources would then span fewer than 2^LEAST_PLOT_BITS plots. */
enum { PLOT_HEIGHT = 2, LEAST_PLOT_BITS = 3 };

/* Of a plot's index along one axis, within the cell that holds all sources. */
static int plot_bits(const tree_frame *frame) {
    const int levels = frame->depth - SOURCE_LEVEL;
    return (int)max_int64(levels - PLOT_HEIGHT, min_int64(levels, LEAST_PLOT_BITS));
}

void bywi_find_plot(const territory_map *map, const double point[3], uint32_t index[3]) {
    double nearest[3];
    for (int k = 0; k < 3; k++) {
        nearest[k] = smaller(larger(point[k], map->box.lower[k]), map->box.upper[k]);
    }
    uint32_t place[3] = {0};
    (void)find_place(&map->frame, nearest, place);
    const int bits = plot_bits(&map->frame);
    for (int k = 0; k < 3; k++) {
        index[k] = place[k] >> (map->frame.depth + ORDER_LEVELS - SOURCE_LEVEL - bits) & ((1U << bits) - 1);
    }
}

static uint64_t key_along(const territory_map *map, int axis, const uint32_t index[3]) {
    const int bits = plot_bits(&map->frame);
    return ((uint64_t)index[axis] << bits | index[(axis + 1) % 3]) << bits | index[(axis + 2) % 3];
}

static bool is_below(const territory_map *map, int middle, const uint32_t index[3]) {
    return key_along(map, map->borders[middle].axis, index) < map->borders[middle].key;
}

typedef struct {
    int first, end;
} rank_span;

static int middle_of(rank_span span) {
    return (span.first + span.end) / 2;
}

static rank_span half_of(rank_span span, bool lower) {
    *(lower ? &span.end : &span.first) = middle_of(span);
    return span;
}

typedef struct {
    const rank_group *ranks;
    territory_map *map;
    int64_t count;
    const plot *plots;
    rank_span *spans; /* of each plot: the ranks that may get it */
    uint64_t *keys;
    double *works;
    double (*reaches)[6]; /* for each group, at its first rank: its plots' largest indices, and minus their least */
    curve_cuts cuts;
} drawing;

static int longest_axis(const double reach[6]) {
    const double sides[3] = {reach[0] + reach[3], reach[1] + reach[4], reach[2] + reach[5]};
    return sides[0] >= larger(sides[1], sides[2]) ? 0 : sides[1] >= sides[2] ? 1 : 2;
}

static byw_status measure_groups(const drawing *job) {
    for (int i = 0; i < 6 * job->map->rank_count; i++) {
        job->reaches[i / 6][i % 6] = -INFINITY;
    }
    for (int64_t i = 0; i < job->count; i++) {
        double *reach = job->reaches[job->spans[i].first];
        for (int k = 0; k < 3; k++) {
            reach[k] = larger(reach[k], job->plots[i].index[k]);
            reach[3 + k] = larger(reach[3 + k], -(double)job->plots[i].index[k]);
        }
    }
    return bywi_combine(job->ranks, COMBINE_LARGEST, 6 * (int64_t)job->map->rank_count, job->reaches[0]);
}

/* Of the groups that lie `depth` halvings below this one. A cut outside a group leaves all its plots on one side. */
static void set_borders(const drawing *job, rank_span span, int depth) {
    if (span.end - span.first < 2) {
        return;
    }
    if (depth > 0) {
        set_borders(job, half_of(span, true), depth - 1);
        set_borders(job, half_of(span, false), depth - 1);
        return;
    }
    const uint64_t start = (uint64_t)span.first << 3 * plot_bits(&job->map->frame);
    const uint64_t cut = job->cuts.starts[middle_of(span)];
    job->map->borders[middle_of(span)] =
        (border){.axis = longest_axis(job->reaches[span.first]), .key = cut > start ? cut - start : 0};
}

static byw_status halve_groups(drawing *job, int depth, int threads) {
    const territory_map *map = job->map;
    BYWI_TRY(measure_groups(job));
    for (int64_t i = 0; i < job->count; i++) {
        const int first = job->spans[i].first;
        job->keys[i] = (uint64_t)first << 3 * plot_bits(&map->frame) |
                       key_along(map, longest_axis(job->reaches[first]), job->plots[i].index);
    }
    free(job->cuts.starts);
    job->cuts.starts = NULL;
    BYWI_TRY(bywi_cut_curve(job->ranks, job->count, job->keys, job->works, threads, &job->cuts));
    set_borders(job, (rank_span){.first = 0, .end = map->rank_count}, depth);
    for (int64_t i = 0; i < job->count; i++) {
        const rank_span span = job->spans[i];
        if (span.end - span.first > 1) {
            job->spans[i] = half_of(span, is_below(map, middle_of(span), job->plots[i].index));
        }
    }
    return BYW_OK;
}

static byw_status draw(drawing *job, int threads) {
    territory_map *map = job->map;
    if ((uint64_t)map->rank_count > UINT64_C(1) << 3 * (MORTON_BITS - plot_bits(&map->frame))) {
        return BYWI_FAIL(BYW_ERROR_LIMIT, "%d ranks are past the limit for a surface of this extent; use fewer",
                         map->rank_count);
    }
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(map->borders, map->rank_count));
    BYWI_TRY(BYWI_ALLOCATE(job->reaches, map->rank_count));
    BYWI_TRY(BYWI_ALLOCATE(job->spans, job->count));
    BYWI_TRY(BYWI_ALLOCATE(job->keys, job->count));
    BYWI_TRY(BYWI_ALLOCATE(job->works, job->count));
    for (int64_t i = 0; i < job->count; i++) {
        job->spans[i] = (rank_span){.first = 0, .end = map->rank_count};
        job->works[i] = job->plots[i].work;
    }
    for (int depth = 0; 1 << depth < map->rank_count; depth++) {
        BYWI_TRY(halve_groups(job, depth, threads));
    }
    return BYW_OK;
}

byw_status bywi_draw_borders(const rank_group *ranks, int64_t count, const plot *plots, int threads,
                             territory_map *map) {
    map->rank_count = bywi_rank_count(ranks);
    drawing job = {.ranks = ranks, .map = map, .count = count, .plots = plots};
    const byw_status status = draw(&job, threads);
    free(job.reaches);
    free(job.spans);
    free(job.keys);
    free(job.works);
    free(job.cuts.starts);
    return status;
}

int bywi_rank_at(const territory_map *map, const double point[3]) {
    uint32_t index[3];
    bywi_find_plot(map, point, index);
    rank_span span = {.first = 0, .end = map->rank_count};
    while (span.end - span.first > 1) {
        span = half_of(span, is_below(map, middle_of(span), index));
    }
    return span.first;
}

/* A key grows with each index, so a box's keys lie between those of these two corners. */
typedef struct {
    uint32_t lowest[3], highest[3];
} plot_box;

static plot_box plots_of(const territory_map *map, const bounds *region) {
    plot_box box;
    bywi_find_plot(map, region->lower, box.lowest);
    bywi_find_plot(map, region->upper, box.highest);
    return box;
}

static bool meets_half(const territory_map *map, const plot_box *box, rank_span span, bool lower) {
    return is_below(map, middle_of(span), lower ? box->lowest : box->highest) == lower;
}

bool bywi_meets_territory(const territory_map *map, const bounds *region, int rank) {
    const plot_box box = plots_of(map, region);
    for (rank_span span = {.first = 0, .end = map->rank_count}; span.end - span.first > 1;) {
        const bool lower = rank < middle_of(span);
        if (!meets_half(map, &box, span, lower)) {
            return false;
        }
        span = half_of(span, lower);
    }
    return true;
}

byw_status bywi_visit_territories(const territory_map *map, const bounds *region,
                                  byw_status (*visit)(void *context, int rank), void *context) {
    const plot_box box = plots_of(map, region);
    rank_span waiting[8 * sizeof(int)] = {{.first = 0, .end = map->rank_count}};
    for (int count = 1; count > 0;) {
        const rank_span span = waiting[--count];
        BYWI_TRY(span.end - span.first == 1 ? visit(context, span.first) : BYW_OK);
        for (int lower = 0; span.end - span.first > 1 && lower < 2; lower++) {
            if (meets_half(map, &box, span, lower)) {
                waiting[count++] = half_of(span, lower);
            }
        }
    }
    return BYW_OK;
}

/* Its faces lie amid the outermost of the finest cells that keys tell apart, so rounding cannot add or lose one. */
bounds bywi_cell_surroundings(const octree *tree, int level, int32_t cell) {
    double center[3];
    cell_center(tree, level, cell, center);
    return bounds_around(center, 1.5 * cell_side(&tree->frame, level) -
                                     cell_side(&tree->frame, tree->frame.depth + ORDER_LEVELS) / 2);
}
