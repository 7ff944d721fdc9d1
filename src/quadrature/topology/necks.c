/* Necks and gaps within a body, scale by scale. At each scale the body is cut into cubes of 4 x 4 x 4 cells and thinned
 * to a root or two a cell, and each of those looks through the 27 cubes around it. That finds the touching balls whose
 * radius is one to two cells, to about 25%. Most cubes are skipped, because no normals around them are opposite. */
#include "quadrature/topology/necks.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/nodes.h"
#include "quadrature/topology/balls.h"
#include "quadrature/topology/cubes.h"

/* The side of the largest cells, in spacings. */
enum { MAX_CELL = (int)MAX_FEATURE_SIZE / 2 };
_Static_assert(MAX_CELL <= (int)PLOT_SIDE, "a cube must lie on one rank");

typedef struct {
    route cube_route, sample_route; /* to the other ranks' halos */
    sample *samples;
    int64_t *starts; /* of each cube's samples */
} sample_halo;

typedef struct {
    const lattice *grid;
    const territory *land;
    sheets *found;
    int cell; /* its side, in spacings */
    cube_list cubes;
    cube_table table;
    int32_t (*around)[AROUND]; /* for each cube; its own entry is -1 unless it is to be searched */
    bool *is_needed;           /* for each cube, with the halo */
    uint8_t *sample_counts;    /* likewise; 0 unless it is needed */
    sample *samples;           /* each own cube's, from its start */
    uint8_t *stand_ins;        /* for each ordered root, its sample within the cube */
    sample_halo halo;
    merge_lock lock;
    double opposite; /* the largest that search_cube has returned at this scale */
} neck_search;

static void choose_cube(const neck_search *search, int64_t cube) {
    int32_t *around = search->around[cube];
    bywi_find_cubes_around(&search->table, search->cubes.keys[cube], search->cubes.bodies[cube], around);
    unsigned ways = 0;
    for (int i = 0; i < AROUND; i++) {
        ways |= search->cubes.ways[around[i] < 0 ? cube : around[i]];
    }
    if (ways != ALL_WAYS) {
        around[OWN_CUBE] = -1;
        return;
    }
    for (int i = 0; i < AROUND; i++) {
        __atomic_store_n(&search->is_needed[around[i] < 0 ? cube : around[i]], true, __ATOMIC_RELAXED);
    }
}

static void sample_cube(const neck_search *search, int64_t cube) {
    const lattice *grid = search->grid;
    const int32_t first = search->cubes.starts[cube];
    const int32_t end = search->cubes.starts[cube + 1];
    const int32_t *order = search->found->order;
    const root *roots = search->found->roots;
    const double inverse = 1 / (grid->spacing * search->cell);
    int32_t indices[3];
    morton_indices(search->cubes.keys[cube], indices);
    double corner[3];
    for (int k = 0; k < 3; k++) {
        corner[k] = grid->shift[k] + grid->spacing * (grid->first[k] + (double)indices[k] * BLOCK_SIDE * search->cell);
    }
    sample *samples = search->samples + first;
    uint8_t *stand_ins = search->stand_ins;
    uint8_t chosen[BLOCK_NODES][2] = {{0}}; /* counted from 1 */
    uint8_t count = 0;
    for (int32_t i = first; i < end; i++) {
        const root *each = roots + order[i];
        double point[3];
        int cell = 0;
        for (int k = 0; k < 3; k++) {
            point[k] = (each->point[k] - corner[k]) * inverse;
            /* The offset keeps rounding from deciding the cell of a root that lies on a cell's face. */
            cell = BLOCK_SIDE * cell + (int)smaller(point[k] + 1e-4, BLOCK_SIDE - 1);
        }
        uint8_t *own = chosen[cell];
        if (*own) {
            const float *normal = samples[*own - 1].normal;
            own += each->normal[0] * normal[0] + each->normal[1] * normal[1] + each->normal[2] * normal[2] < 0;
        }
        if (!*own) {
            for (int k = 0; k < 3; k++) {
                samples[count].point[k] = (float)point[k];
                samples[count].normal[k] = (float)each->normal[k];
            }
            *own = ++count;
        }
        stand_ins[i] = *own - 1;
    }
    search->sample_counts[cube] = count;
}

static const sample *samples_of(const neck_search *search, int64_t cube) {
    const int64_t in_halo = cube - search->cubes.count;
    return in_halo < 0 ? search->samples + search->cubes.starts[cube]
                       : search->halo.samples + search->halo.starts[in_halo];
}

static float search_cube(const neck_search *search, int64_t cube) {
    static const ball_shrinker *const shrinkers[] = ISA_TABLES(bywi_ball_shrinker);
    const ball_shrinker shrink = *shrinkers[bywi_instruction_set()];
    const int32_t *starts = search->cubes.starts;
    touching_balls balls = {.count = search->sample_counts[cube]};
    for (int i = 0; i < balls.count; i++) {
        for (int k = 0; k < 3; k++) {
            balls.points[k][i] = search->samples[starts[cube] + i].point[k];
            balls.normals[k][i] = search->samples[starts[cube] + i].normal[k];
        }
    }
    for (int i = 0; i < AROUND; i++) {
        const int32_t other = search->around[cube][i];
        const int corner[3] = {BLOCK_SIDE * (i % 3 - 1), BLOCK_SIDE * (i / 3 % 3 - 1), BLOCK_SIDE * (i / 9 - 1)};
        if (other >= 0) {
            shrink(&balls, search->sample_counts[other], samples_of(search, other),
                   (const float[]){(float)corner[0], (float)corner[1], (float)corner[2]});
        }
    }
    double opposite = 0;
    for (int i = 0; i < balls.count; i++) {
        opposite = larger(opposite, balls.opposite[i]);
        /* A ball smaller than a cell says little of the cell's other roots, and a finer scale has placed it. */
        balls.turned[i] = (float)(smaller(2 * balls.turned[i], search->cell > 1 ? 1 : INFINITY) / search->cell);
    }
    for (int32_t i = starts[cube]; i < starts[cube + 1]; i++) {
        root *each = search->found->roots + search->found->order[i];
        each->sharpness = (float)larger(each->sharpness, balls.turned[search->stand_ins[i]]);
    }
    return (float)opposite;
}

static void choose_cubes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const neck_search *search = context;
    for (int64_t cube = first; cube < last; cube++) {
        choose_cube(search, cube);
    }
}

static void sample_cubes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const neck_search *search = context;
    for (int64_t cube = first; cube < last; cube++) {
        if (search->is_needed[cube]) {
            sample_cube(search, cube);
        }
    }
}

static void search_cubes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    neck_search *search = context;
    double opposite = 0;
    for (int64_t cube = first; cube < last; cube++) {
        if (search->around[cube][OWN_CUBE] >= 0) {
            opposite = larger(opposite, search_cube(search, cube));
        }
    }
    if (opposite > 0) {
        bywi_lock(&search->lock);
        search->opposite = larger(search->opposite, opposite);
        bywi_unlock(&search->lock);
    }
}

static void find_samples(const void *context, int64_t cube, int64_t range[2]) {
    const neck_search *search = context;
    range[0] = search->cubes.starts[cube];
    range[1] = range[0] + search->sample_counts[cube];
}

static byw_status fetch_samples(neck_search *search) {
    sample_halo *halo = &search->halo;
    const int64_t count = halo->cube_route.received_count;
    uint8_t *sizes = search->sample_counts + search->cubes.count;
    BYWI_TRY(bywi_route_send(&halo->cube_route, sizeof *sizes, search->sample_counts, sizes));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(halo->starts, count + 1));
    for (int64_t cube = 0; cube < count; cube++) {
        halo->starts[cube + 1] = halo->starts[cube] + sizes[cube];
    }
    BYWI_TRY(bywi_route_of_parts(&halo->cube_route, find_samples, search, &halo->sample_route));
    return bywi_route_fetch(&halo->sample_route, sizeof *halo->samples, search->samples, (void *)&halo->samples);
}

static void clear_scale(neck_search *search) {
    free(search->is_needed);
    free(search->sample_counts);
    bywi_route_free(&search->halo.cube_route);
    bywi_route_free(&search->halo.sample_route);
    free(search->halo.samples);
    free(search->halo.starts);
    search->is_needed = NULL;
    search->sample_counts = NULL;
    search->halo = (sample_halo){0};
}

static byw_status search_scale(neck_search *search, int threads) {
    cube_list *cubes = &search->cubes;
    route *to_halos = &search->halo.cube_route;
    const bool has_halo = is_shared(search->land->ranks);
    if (has_halo) {
        BYWI_TRY(bywi_route_to_halos(search->land, cubes->count, cubes->keys, search->cell, to_halos));
        BYWI_TRY(bywi_cubes_add_halo(cubes, to_halos));
    }
    BYWI_TRY(bywi_cube_table_fill(&search->table, cubes->keys, cubes->bodies, cubes->held_count, cubes->held_count,
                                  threads));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(search->is_needed, cubes->held_count));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(search->sample_counts, cubes->held_count));
    bywi_for_parts(threads, cubes->count, choose_cubes, search);
    BYWI_TRY(has_halo ? bywi_return_flags(to_halos, search->is_needed + cubes->count, search->is_needed) : BYW_OK);
    bywi_for_chunks(threads, cubes->count, MAX_CELL / search->cell, sample_cubes, search);
    BYWI_TRY(has_halo ? fetch_samples(search) : BYW_OK);
    search->opposite = 0;
    bywi_for_chunks(threads, cubes->count, MAX_CELL / search->cell, search_cubes, search);
    const double opposite = search->opposite;
    if (2 * MAX_FEATURE_SIZE * opposite >= search->cell) {
        search->found->thinnest = smaller(search->found->thinnest, search->cell / opposite);
    }
    return BYW_OK;
}

static byw_status search_scales(neck_search *search, const band *blocks) {
    const int64_t count = search->found->count;
    const int threads = bywi_threads_for(search->grid->options->threads, count, 4096);
    BYWI_TRY(bywi_cubes_list(blocks, search->found, threads, &search->cubes));
    BYWI_TRY(BYWI_ALLOCATE(search->around, search->cubes.count));
    BYWI_TRY(BYWI_ALLOCATE(search->samples, count));
    BYWI_TRY(BYWI_ALLOCATE(search->stand_ins, count));
    for (search->cell = 1; search->cell <= MAX_CELL; search->cell *= 2) {
        const byw_status status = search_scale(search, threads);
        clear_scale(search);
        BYWI_TRY(status);
        BYWI_TRY(bywi_cubes_double(&search->cubes, threads));
        BYWI_TRY(bywi_report_progress(search->grid->options, "features", (double)search->cell / MAX_CELL, -1));
    }
    return BYW_OK;
}

byw_status bywi_measure_necks(const lattice *grid, const band *blocks, sheets *found) {
    neck_search search = {.grid = grid, .land = &blocks->land, .found = found};
    found->thinnest = INFINITY;
    const byw_status status = search_scales(&search, blocks);
    bywi_cubes_clear(&search.cubes);
    free(search.table.entries);
    free(search.around);
    free(search.samples);
    free(search.stand_ins);
    return status;
}
