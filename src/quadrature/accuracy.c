/* The estimate of each body's error, from one pass over its nodes. The lattice's part is the largest of four:
 * - Each node errs by its coarseness, which is near 1 where the feature size is under a spacing. These errors add up
 *   where the surface runs along a line of the lattice, and elsewhere cancel as random ones do.
 * - Where most of a body is thinner than the spacing, nothing cancels, and parts of it may be missing.
 * - The integrals that vanish on a closed sheet show a hole, such as the end of a piece that has broken off.
 * - The three axes disagree on the volume, as they do on a rod that lies along a diagonal of the lattice.
 * The samples of a sampled surface add a part of their own. */
#include "quadrature/accuracy.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/choice.h"
#include "quadrature/topology/closure.h"

/* Fitted to the errors of areas, volumes and capacitances. bench/quadrature_error.c measures the fit. */
static const struct {
    double coarse_size;      /* the feature size, in spacings, at which the coarseness is 1/2 */
    double coarse_node;      /* the error of a node of coarseness 1 */
    double cancelling_nodes; /* errors start to cancel in a body of this many nodes */
    double thin_body;        /* the error of a body whose mean coarseness is 1 */
    double leak;             /* the error over the share of the area that is holes */
    double spread;           /* the error over the disagreement of the three axes on the volume */
    double turn;             /* the error over the root mean square of the samples' error in the normal */
    double squared_turn;     /* and over its mean square: a rough surface has more area */
} fitted = {.coarse_size = 1.3,
            .coarse_node = 0.22,
            .cancelling_nodes = 45,
            .thin_body = 0.07,
            .leak = 0.5,
            .spread = 0.25,
            .turn = 0.1,
            .squared_turn = 1};

/* The nodes are summed in chunks of a fixed size, so that the rounding does not depend on the thread count. */
enum { CHUNK_NODES = 2048 };

/* Integrals over some of one body's nodes, about the center of its box. The unit of length is its largest spacing. */
typedef struct {
    closure shape;
    double coarseness, aligned_coarseness, squared_turn;
} tally;

/* The entries for a body's nodes in one chunk are at chunk + body. Those for all its nodes then replace the ones at
 * body, which no later body needs. */
typedef struct {
    byw_quadrature *quadrature;
    const int32_t *blocks;
    tally *tallies;
    node_choice *worst;
} estimation;

static double coarseness_of(double feature_size) {
    const double squared = feature_size * feature_size * (1 / (fitted.coarse_size * fitted.coarse_size));
    return 1 / (1 + squared * squared);
}

/* The first two arguments are means over the body's area. */
static double error_from_coarseness(double coarseness, double aligned, double nodes) {
    const double cancelled = (coarseness - aligned) / sqrt(1 + nodes / fitted.cancelling_nodes);
    return larger(fitted.coarse_node * (aligned + cancelled), fitted.thin_body * coarseness * coarseness);
}

static double error_from_turn(double turn) {
    return turn * (fitted.turn + fitted.squared_turn * turn);
}

static bool continues_block(const estimation *job, int64_t node) {
    const byw_quadrature *quadrature = job->quadrature;
    return node > 0 && node < quadrature->count && job->blocks[node] == job->blocks[node - 1] &&
           quadrature->bodies[node] == quadrature->bodies[node - 1] &&
           lattice_spacing(quadrature, node) == lattice_spacing(quadrature, node - 1);
}

/* An estimate at each node would add a tenth to the cost of the quadrature. So a body's nodes in one block share that
 * at one of them. They lie within a few spacings, and on one rank. This takes the blocks that start in the range. */
static void measure_samples(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const estimation *job = context;
    byw_quadrature *quadrature = job->quadrature;
    while (continues_block(job, first)) {
        first++;
    }
    for (int64_t end = first; first < last; first = end) {
        do {
            end++;
        } while (continues_block(job, end));
        const byw_surface *surface = surface_of_body(quadrature, quadrature->bodies[first]);
        const surface_flaws error = surface->kind->flaws_at
                                        ? surface->kind->flaws_at(surface, quadrature->points + 3 * ((first + end) / 2))
                                        : (surface_flaws){0};
        for (int64_t node = first; node < end; node++) {
            quadrature->displacements[node] = (float)(error.displacement / node_spacing(quadrature, node));
            quadrature->normal_errors[node] = (float)error.turn;
        }
    }
}

static void tally_nodes(const estimation *job, int32_t body, int64_t first, int64_t end) {
    const byw_quadrature *quadrature = job->quadrature;
    const bounds *box = &quadrature->body_extents[body].box;
    const double origin[3] = {(box->lower[0] + box->upper[0]) / 2, (box->lower[1] + box->upper[1]) / 2,
                              (box->lower[2] + box->upper[2]) / 2};
    const double per_unit = 1 / quadrature->body_extents[body].spacing;
    tally sums = {0};
    node_choice worst = choice_above(-1);
    for (int64_t node = first; node < end; node++) {
        const double *point = quadrature->points + 3 * node;
        const double *normal = quadrature->normals + 3 * node;
        const double weight = quadrature->weights[node] * per_unit * per_unit;
        const double r[3] = {(point[0] - origin[0]) * per_unit, (point[1] - origin[1]) * per_unit,
                             (point[2] - origin[2]) * per_unit};
        closure_add(&sums.shape, weight, r, normal);
        const double coarseness = coarseness_of(quadrature->feature_sizes[node]);
        sums.coarseness += weight * coarseness;
        sums.aligned_coarseness += is_aligned(normal) ? weight * coarseness : 0;
        double error = fitted.coarse_node * coarseness;
        if (quadrature->displacements) {
            const double turn = quadrature->normal_errors[node];
            sums.squared_turn += weight * turn * turn;
            error += error_from_turn(turn);
        }
        consider_node(&worst, quadrature, node, error);
    }
    job->tallies[first / CHUNK_NODES + body] = sums;
    job->worst[first / CHUNK_NODES + body] = worst;
}

static void tally_chunks(void *context, int64_t first_chunk, int64_t last_chunk, int thread) {
    (void)thread;
    const estimation *job = context;
    const byw_quadrature *quadrature = job->quadrature;
    const int64_t last = min_int64(last_chunk * CHUNK_NODES, quadrature->count);
    for (int64_t first = first_chunk * CHUNK_NODES, end = 0; first < last; first = end) {
        const int32_t body = quadrature->bodies[first];
        end = min_int64((first / CHUNK_NODES + 1) * CHUNK_NODES, quadrature->body_starts[body + 1]);
        tally_nodes(job, body, first, end);
    }
}

static void merge_chunks(const estimation *job, int32_t body) {
    const int64_t *range = job->quadrature->body_starts + body;
    tally sums = {0};
    node_choice worst = choice_above(-1);
    for (int64_t chunk = range[0] / CHUNK_NODES; range[0] < range[1] && chunk * CHUNK_NODES < range[1]; chunk++) {
        const tally *part = &job->tallies[chunk + body];
        closure_merge(&sums.shape, &part->shape);
        sums.coarseness += part->coarseness;
        sums.aligned_coarseness += part->aligned_coarseness;
        sums.squared_turn += part->squared_turn;
        merge_choices(&worst, &job->worst[chunk + body]);
    }
    job->tallies[body] = sums;
    job->worst[body] = worst;
}

static void judge_body(const estimation *job, int32_t body) {
    const body_extent *extent = &job->quadrature->body_extents[body];
    const tally *sums = &job->tallies[body];
    const closure *shape = &sums->shape;
    const double *point = job->worst[body].point;
    body_accuracy *own = &job->quadrature->body_accuracies[body];
    *own = (body_accuracy){
        .error = 1,
        .worst = {.point = {point[0], point[1], point[2]}, .spacing = job->worst[body].spacing, .body = body}};
    const double area = shape->area;
    if (area > 1e-100) {
        const double of_lattice = larger(
            error_from_coarseness(sums->coarseness / area, sums->aligned_coarseness / area, (double)extent->size),
            larger(fitted.leak * closure_leak(shape) / area, fitted.spread * closure_volume_spread(shape)));
        own->sample_error = error_from_turn(sqrt(sums->squared_turn / area));
        own->error = of_lattice + own->sample_error;
        const double volume = (closure_volume(shape, 0) + closure_volume(shape, 1) + closure_volume(shape, 2)) / 3;
        job->quadrature->body_volumes[body] = volume * extent->spacing * extent->spacing * extent->spacing;
    }
}

static byw_status estimate(estimation *job, int threads) {
    byw_quadrature *quadrature = job->quadrature;
    const int32_t count = quadrature->body_count;
    const int64_t chunks = (quadrature->count + CHUNK_NODES - 1) / CHUNK_NODES;
    threads = bywi_threads_for(threads, chunks, 8);
    if (job->blocks) {
        BYWI_TRY(BYWI_ALLOCATE(quadrature->displacements, quadrature->count));
        BYWI_TRY(BYWI_ALLOCATE(quadrature->normal_errors, quadrature->count));
        bywi_for_parts(threads, quadrature->count, measure_samples, job);
    }
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_accuracies, count));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(quadrature->body_volumes, count));
    BYWI_TRY(BYWI_ALLOCATE(job->tallies, chunks + count));
    BYWI_TRY(BYWI_ALLOCATE(job->worst, chunks + count));
    bywi_for_parts(threads, chunks, tally_chunks, job);
    for (int32_t body = 0; body < count; body++) {
        merge_chunks(job, body);
    }
    const int64_t width = sizeof *job->tallies / sizeof(double);
    BYWI_TRY(bywi_combine(quadrature->ranks, COMBINE_SUM, width * count, (double *)job->tallies));
    BYWI_TRY(bywi_take_largest_rows(quadrature->ranks, count, sizeof *job->worst, job->worst));
    for (int32_t body = 0; body < count; body++) {
        judge_body(job, body);
    }
    return BYW_OK;
}

byw_status bywi_estimate_accuracy(byw_quadrature *quadrature, const int32_t *blocks, int threads) {
    estimation job = {.quadrature = quadrature, .blocks = blocks};
    const byw_status status = estimate(&job, threads);
    free(job.tallies);
    free(job.worst);
    return status;
}

/* The atoms of any large molecule leave specks of cavity at every spacing. They hold no charge, and matter only as much
 * as any other patch of their size. A speck of one node has no volume, so nesting does not call it a cavity. */
static void discount_cavities(byw_quadrature *quadrature, int32_t first, int32_t end) {
    int64_t total = 0;
    for (int32_t body = first; body < end; body++) {
        total += quadrature->body_extents[body].size;
    }
    for (int32_t body = first; body < end; body++) {
        const int64_t nodes = quadrature->body_extents[body].size;
        if (quadrature->body_places[body].is_cavity || nodes == 1) {
            quadrature->body_accuracies[body].error *= (double)nodes / (double)total;
        }
    }
}

void bywi_find_worst_body(byw_quadrature *quadrature) {
    const int32_t count = quadrature->body_count;
    for (int32_t body = 0, first = 0; body < count; body++) {
        if (body + 1 == count || quadrature->body_members[body + 1] != quadrature->body_members[body]) {
            if (surface_of_body(quadrature, body)->inner_count > 0) {
                discount_cavities(quadrature, first, body + 1);
            }
            first = body + 1;
        }
    }
    const body_accuracy *accuracies = quadrature->body_accuracies;
    for (int32_t body = 1; body < count; body++) {
        if (is_clearly_worse(accuracies[body].error, accuracies[quadrature->worst_body].error)) {
            quadrature->worst_body = body;
        }
    }
}

enum { ALL_NODES, ALIGNED_NODES, NODE_SETS };

/* Adds this rank's part of a body's mean coarseness on a lattice that is `factor` times finer. Feature sizes overstate
 * a thickness far below the spacing, so the depth, which is the body's volume per area, bounds them. Those far below
 * the depth are of a rim or a tip, whose share of the nodes falls. */
static void add_coarseness(const byw_quadrature *quadrature, int32_t body, double factor, double means[NODE_SETS]) {
    const double spacing = quadrature->body_accuracies[body].worst.spacing;
    const double nodes = (double)quadrature->body_extents[body].size;
    const double volume = fabs(quadrature->body_volumes[body]) / spacing / spacing / spacing;
    /* A unit of area has about 1.5 nodes. A few nodes tell nothing of the volume. */
    const bool has_many = nodes > fitted.cancelling_nodes;
    const double depth = has_many ? 1.5 * volume / nodes : 0.5;
    for (int64_t node = quadrature->body_starts[body]; node < quadrature->body_starts[body + 1]; node++) {
        const double size = smaller(quadrature->feature_sizes[node], depth < 0.5 ? 1.5 * depth : INFINITY);
        const double own = coarseness_of(factor * size) / (size < depth / 2 && has_many ? factor * nodes : nodes);
        means[ALL_NODES] += own;
        means[ALIGNED_NODES] += is_aligned(quadrature->normals + 3 * node) ? own : 0;
    }
}

void bywi_body_spacings(const byw_quadrature *quadrature, int count, const int32_t *bodies, double error,
                        double *spacings) {
    double factors[BODIES_AT_ONCE];
    bool is_coarse[BODIES_AT_ONCE], any_is_coarse = false;
    for (int i = 0; i < count; i++) {
        const body_accuracy *now = &quadrature->body_accuracies[bodies[i]];
        /* A sharp edge stays as coarse on a finer lattice, and only its share of the area falls. So no more than second
         * order is counted on. */
        factors[i] = sqrt(larger((now->error - now->sample_error) / error, 1));
        any_is_coarse |= is_coarse[i] = factors[i] > 1;
    }
    for (int step = 0; step < 32 && any_is_coarse; step++) {
        double means[BODIES_AT_ONCE][NODE_SETS] = {{0}};
        for (int i = 0; i < count; i++) {
            if (is_coarse[i]) {
                add_coarseness(quadrature, bodies[i], factors[i], means[i]);
            }
        }
        (void)bywi_combine(quadrature->ranks, COMBINE_SUM, (int64_t)NODE_SETS * count, means[0]);
        any_is_coarse = false;
        for (int i = 0; i < count; i++) {
            const double nodes = factors[i] * factors[i] * (double)quadrature->body_extents[bodies[i]].size;
            is_coarse[i] &= error_from_coarseness(means[i][ALL_NODES], means[i][ALIGNED_NODES], nodes) > error;
            factors[i] *= is_coarse[i] ? 1.25 : 1;
            any_is_coarse |= is_coarse[i];
        }
    }
    for (int i = 0; i < count; i++) {
        spacings[i] = quadrature->body_accuracies[bodies[i]].worst.spacing / factors[i];
    }
}
