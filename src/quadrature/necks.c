/* Necks and gaps within a body, scale by scale. At each scale the body is cut into cubes of 4 x 4 x 4 cells and thinned
 * to a root or two a cell, and each of those looks through the 27 cubes around it. That finds the touching balls whose
 * radius is one to two cells, to about 25%. Most cubes are skipped, because no normals around them are opposite. */
#include "quadrature/necks.h"

#include "base/memory.h"
#include "quadrature/batches.h"
#include "quadrature/quadrature.h"
#include "quadrature/sheets.h"

#include <string.h>

/* Bits 2k and 2k + 1 say that some normal points up, and down, along axis k. Opposite normals set all six. */
enum { ALL_WAYS = 63 };

/* Runs of the ordered roots that share a body and a cube. */
typedef struct {
    int64_t count;
    uint64_t *keys;
    int32_t *bodies;
    int32_t *starts; /* count + 1 */
    uint8_t *ways;
} cube_list;

typedef struct {
    const lattice *grid;
    sheets *found;
    int cell; /* its side, in spacings */
    cube_list cubes;
    int64_t *body_starts; /* among the cubes */
    atomic_bool *is_needed;
    bool *is_searched;
    int32_t *samples;       /* each cube's, as indices of roots, from its start */
    uint8_t *sample_counts; /* for each cube */
    uint8_t *stand_ins;     /* for each ordered root, its sample within the cube */
    float *opposite;        /* for each cube, the sharpest ball between opposite sides */
} neck_search;

static void clear_cubes(cube_list *cubes) {
    free(cubes->keys);
    free(cubes->bodies);
    free(cubes->starts);
    free(cubes->ways);
}

static byw_status allocate_cubes(cube_list *cubes, int64_t count) {
    cubes->count = count;
    BYWI_TRY(BYWI_ALLOCATE(cubes->keys, count));
    BYWI_TRY(BYWI_ALLOCATE(cubes->bodies, count));
    BYWI_TRY(BYWI_ALLOCATE(cubes->starts, count + 1));
    return BYWI_ALLOCATE(cubes->ways, count);
}

/* A list with one cube for each root. */
static byw_status list_roots(const band *blocks, const sheets *found, int threads, cube_list *cubes) {
    BYWI_TRY(allocate_cubes(cubes, found->count));
#pragma omp parallel for num_threads(bywi_threads_for(threads, found->count, 8192))
    for (int64_t i = 0; i < found->count; i++) {
        const root *each = &found->roots[found->order[i]];
        unsigned ways = 0;
        for (int k = 0; k < 3; k++) {
            ways |= ((each->normal[k] > -0.1) | (each->normal[k] < 0.1) << 1) << 2 * k;
        }
        cubes->keys[i] = blocks->keys[each->block];
        cubes->bodies[i] = each->body;
        cubes->starts[i] = (int32_t)i;
        cubes->ways[i] = (uint8_t)ways;
    }
    cubes->starts[found->count] = (int32_t)found->count;
    return BYW_OK;
}

static bool starts_run(const cube_list *cubes, int64_t i, int shift) {
    return i == 0 || cubes->bodies[i] != cubes->bodies[i - 1] || (cubes->keys[i] ^ cubes->keys[i - 1]) >> shift;
}

/* Replaces the list by one in which the cubes whose keys agree but for the lowest `shift` bits are merged. */
static byw_status merge_cubes(cube_list *cubes, int shift, int threads) {
    const cube_list old = *cubes;
    const int parts = bywi_threads_for(threads, old.count, 8192);
    int64_t places[MAX_THREADS + 1];
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++) {
        int64_t runs = 0;
        for (int64_t i = old.count * part / parts, end = old.count * (part + 1) / parts; i < end; i++) {
            runs += starts_run(&old, i, shift);
        }
        places[part] = runs;
    }
    cube_list merged = {0};
    if (allocate_cubes(&merged, bywi_sizes_to_starts(parts, places, 1)) != BYW_OK) {
        clear_cubes(&merged);
        return BYW_ERROR_MEMORY;
    }
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++) {
        int64_t i = old.count * part / parts;
        for (int64_t place = places[part]; place < places[part + 1]; place++) {
            while (!starts_run(&old, i, shift)) {
                i++;
            }
            merged.keys[place] = old.keys[i] >> shift;
            merged.bodies[place] = old.bodies[i];
            merged.starts[place] = old.starts[i];
            unsigned ways = old.ways[i];
            for (i++; i < old.count && !starts_run(&old, i, shift); i++) {
                ways |= old.ways[i];
            }
            merged.ways[place] = (uint8_t)ways;
        }
    }
    merged.starts[merged.count] = old.starts[old.count];
    clear_cubes(cubes);
    *cubes = merged;
    return BYW_OK;
}

/* Lists the same body's cubes around one, itself included, and returns their number. */
static int list_around(const neck_search *search, int64_t cube, int64_t around[AROUND]) {
    const cube_list *cubes = &search->cubes;
    const int64_t *range = search->body_starts + cubes->bodies[cube];
    int count = 0;
    for (int other = 0; other < AROUND; other++) {
        around[count] = bywi_find_key(cubes->keys, range[0], range[1], cube, morton_around(cubes->keys[cube], other));
        count += around[count] >= 0;
    }
    return count;
}

static void choose_cube(const neck_search *search, int64_t cube) {
    int64_t around[AROUND];
    const int count = list_around(search, cube, around);
    unsigned ways = 0;
    for (int i = 0; i < count; i++) {
        ways |= search->cubes.ways[around[i]];
    }
    search->is_searched[cube] = ways == ALL_WAYS;
    for (int i = 0; ways == ALL_WAYS && i < count; i++) {
        atomic_store_explicit(&search->is_needed[around[i]], true, memory_order_relaxed);
    }
}

static void cube_corner(const neck_search *search, int64_t cube, double corner[3]) {
    const lattice *grid = search->grid;
    int32_t indices[3];
    morton_indices(search->cubes.keys[cube], indices);
    for (int k = 0; k < 3; k++) {
        corner[k] = grid->shift[k] + grid->spacing * (grid->first[k] + (double)indices[k] * BLOCK_SIDE * search->cell);
    }
}

static void sample_cube(const neck_search *search, int64_t cube) {
    const root *roots = search->found->roots;
    int32_t *samples = search->samples + search->cubes.starts[cube];
    const double inverse = 1 / (search->grid->spacing * search->cell);
    double corner[3];
    cube_corner(search, cube, corner);
    uint8_t chosen[BLOCK_NODES][2] = {{0}}; /* counted from 1 */
    uint8_t count = 0;
    for (int32_t i = search->cubes.starts[cube]; i < search->cubes.starts[cube + 1]; i++) {
        const root *each = roots + search->found->order[i];
        int cell = 0;
        for (int k = 0; k < 3; k++) {
            /* The offset keeps rounding from deciding the cell of a root that lies on a cell's face. */
            cell = BLOCK_SIDE * cell + (int)smaller((each->point[k] - corner[k]) * inverse + 1e-4, BLOCK_SIDE - 1);
        }
        uint8_t *sample = chosen[cell];
        sample += *sample && dot3(each->normal, roots[samples[*sample - 1]].normal) < 0;
        if (!*sample) {
            samples[count] = search->found->order[i];
            *sample = ++count;
        }
        search->stand_ins[i] = *sample - 1;
    }
    search->sample_counts[cube] = count;
}

static void gather_cloud(const neck_search *search, int64_t cube, const double corner[3], sample_cloud *cloud) {
    const double inverse = 1 / search->grid->spacing;
    int64_t around[AROUND];
    int count = 0;
    for (int other = list_around(search, cube, around) - 1; other >= 0; other--) {
        const int32_t *samples = search->samples + search->cubes.starts[around[other]];
        for (int i = 0; i < search->sample_counts[around[other]]; i++, count++) {
            const root *each = &search->found->roots[samples[i]];
            for (int k = 0; k < 3; k++) {
                cloud->points[k][count] = (each->point[k] - corner[k]) * inverse;
                cloud->normals[k][count] = each->normal[k];
            }
        }
    }
    cloud->count = count;
    for (int k = 0; k < 3; k++) {
        memset(cloud->points[k] + count, 0, sizeof(double[NECK_PADDING]));
        memset(cloud->normals[k] + count, 0, sizeof(double[NECK_PADDING]));
    }
}

static float search_cube(const neck_search *search, int64_t cube, sample_cloud *cloud) {
    static const ball_finder *const finders[] = ISA_TABLES(bywi_ball_finder);
    const ball_finder find = *finders[bywi_instruction_set()];
    root *roots = search->found->roots;
    double corner[3];
    cube_corner(search, cube, corner);
    gather_cloud(search, cube, corner, cloud);
    float sharpness[CUBE_SAMPLES];
    double opposite = 0;
    for (int i = 0; i < search->sample_counts[cube]; i++) {
        const root *sample = roots + search->samples[search->cubes.starts[cube] + i];
        double point[3];
        for (int k = 0; k < 3; k++) {
            point[k] = (sample->point[k] - corner[k]) / search->grid->spacing;
        }
        const ball_sharpness balls = find(cloud, point, sample->normal);
        /* A ball smaller than a cell says little of the cell's other roots, and a finer scale has placed it. */
        sharpness[i] = (float)(search->cell > 1 ? smaller(balls.turned, 1. / search->cell) : balls.turned);
        opposite = larger(opposite, balls.opposite);
    }
    for (int32_t i = search->cubes.starts[cube]; i < search->cubes.starts[cube + 1]; i++) {
        root *each = roots + search->found->order[i];
        each->sharpness = (float)larger(each->sharpness, sharpness[search->stand_ins[i]]);
    }
    return (float)opposite;
}

static byw_status search_cubes(void *context, void *workspace, int64_t first, int64_t end) {
    const neck_search *search = context;
    for (int64_t cube = first; cube < end; cube++) {
        search->opposite[cube] = search->is_searched[cube] ? search_cube(search, cube, workspace) : 0;
    }
    return BYW_OK;
}

static byw_status search_scale(neck_search *search, int threads) {
    const cube_list *cubes = &search->cubes;
    const int64_t batch = max_int64(64 / (search->cell * search->cell), 1);
#pragma omp parallel num_threads(threads)
    {
#pragma omp for
        for (int64_t cube = 0; cube < cubes->count; cube++) {
            atomic_init(&search->is_needed[cube], false);
            if (cube == 0 || cubes->bodies[cube] != cubes->bodies[cube - 1]) {
                search->body_starts[cubes->bodies[cube]] = cube;
            }
            if (cube == cubes->count - 1) {
                search->body_starts[search->found->body_count] = cubes->count;
            }
        }
#pragma omp for
        for (int64_t cube = 0; cube < cubes->count; cube++) {
            choose_cube(search, cube);
        }
#pragma omp for schedule(dynamic, batch)
        for (int64_t cube = 0; cube < cubes->count; cube++) {
            if (search->is_needed[cube]) {
                sample_cube(search, cube);
            }
        }
    }
    const batch_loop loop = {.run = search_cubes, .batch_size = batch, .workspace_size = sizeof(sample_cloud)};
    BYWI_TRY(bywi_run_batches(&loop, &(byw_options){.threads = threads}, cubes->count, search));
    for (int64_t cube = 0; cube < cubes->count; cube++) {
        if (search->opposite[cube] * MAX_FEATURE_SIZE >= 1) {
            search->found->thinnest = smaller(search->found->thinnest, 2 / search->opposite[cube]);
        }
    }
    return BYW_OK;
}

static byw_status search_scales(neck_search *search, const band *blocks) {
    const int64_t count = search->found->count;
    const int threads = bywi_threads_for(search->grid->options->threads, count, 4096);
    BYWI_TRY(list_roots(blocks, search->found, threads, &search->cubes));
    BYWI_TRY(merge_cubes(&search->cubes, 0, threads));
    BYWI_TRY(BYWI_ALLOCATE(search->body_starts, search->found->body_count + 1));
    BYWI_TRY(BYWI_ALLOCATE(search->is_needed, search->cubes.count));
    BYWI_TRY(BYWI_ALLOCATE(search->is_searched, search->cubes.count));
    BYWI_TRY(BYWI_ALLOCATE(search->sample_counts, search->cubes.count));
    BYWI_TRY(BYWI_ALLOCATE(search->opposite, search->cubes.count));
    BYWI_TRY(BYWI_ALLOCATE(search->samples, count));
    BYWI_TRY(BYWI_ALLOCATE(search->stand_ins, count));
    for (search->cell = 1; search->cell < MAX_FEATURE_SIZE; search->cell *= 2) {
        BYWI_TRY(search_scale(search, threads));
        BYWI_TRY(merge_cubes(&search->cubes, 3, threads));
        BYWI_TRY(bywi_report_progress(search->grid->options, "features", 2 * search->cell / MAX_FEATURE_SIZE, -1));
    }
    return BYW_OK;
}

byw_status bywi_measure_necks(const lattice *grid, const band *blocks, sheets *found) {
    neck_search search = {.grid = grid, .found = found};
    found->thinnest = INFINITY;
    const byw_status status = search_scales(&search, blocks);
    clear_cubes(&search.cubes);
    free(search.body_starts);
    free(search.is_needed);
    free(search.is_searched);
    free(search.samples);
    free(search.sample_counts);
    free(search.stand_ins);
    free(search.opposite);
    return status;
}
