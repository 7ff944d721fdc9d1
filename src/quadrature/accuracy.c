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
#include "quadrature/report.h"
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
enum { CHUNK_NODES = 2048, MOST_NODES_READ = 1024 };

/* Integrals over some of one body's nodes. The unit of length is the spacing at the body's first node. */
typedef struct {
    closure shape;
    double coarseness, aligned_coarseness, squared_turn;
    double worst_error;
    int64_t worst_node;
} tally;

typedef struct {
    byw_quadrature *quadrature;
    tally *tallies; /* that of a body's nodes in one chunk is at chunk + body */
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

/* Nodes that follow each other mostly lie within a few spacings. A run of them shares the estimate at its first, which
 * would otherwise add a tenth to the cost of the quadrature. */
static void measure_samples(byw_quadrature *quadrature, const byw_surface *surface, int64_t first, int64_t end) {
    enum { RUN = 12 };
    for (int64_t start = first; start < end; start += RUN) {
        const surface_flaws error = surface->kind->flaws_at(surface, quadrature->points + 3 * start);
        for (int64_t node = start; node < min_int64(start + RUN, end); node++) {
            quadrature->displacements[node] = (float)(error.displacement / node_spacing(quadrature, node));
            quadrature->normal_errors[node] = (float)error.turn;
        }
    }
}

static tally tally_nodes(const byw_quadrature *quadrature, int32_t body, int64_t first, int64_t end) {
    const double *origin = quadrature->points + 3 * quadrature->body_starts[body];
    const double per_unit = 1 / node_spacing(quadrature, quadrature->body_starts[body]);
    tally sums = {.worst_node = first};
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
        if (error > sums.worst_error) {
            sums.worst_error = error;
            sums.worst_node = node;
        }
    }
    return sums;
}

static void tally_chunks(void *context, int64_t first_chunk, int64_t last_chunk, int thread) {
    (void)thread;
    const estimation *job = context;
    byw_quadrature *quadrature = job->quadrature;
    const int64_t last = min_int64(last_chunk * CHUNK_NODES, quadrature->count);
    for (int64_t first = first_chunk * CHUNK_NODES, end = 0; first < last; first = end) {
        const int64_t chunk = first / CHUNK_NODES;
        const int32_t body = quadrature->bodies[first];
        end = min_int64((chunk + 1) * CHUNK_NODES, quadrature->body_starts[body + 1]);
        const byw_surface *surface = surface_of_body(quadrature, body);
        if (surface->kind->flaws_at) {
            measure_samples(quadrature, surface, first, end);
        }
        job->tallies[chunk + body] = tally_nodes(quadrature, body, first, end);
    }
}

static body_accuracy judge_body(const estimation *job, int32_t body) {
    const int64_t *range = job->quadrature->body_starts + body;
    tally sums = {.worst_node = range[0]};
    for (int64_t chunk = range[0] / CHUNK_NODES; chunk * CHUNK_NODES < range[1]; chunk++) {
        const tally *part = &job->tallies[chunk + body];
        closure_merge(&sums.shape, &part->shape);
        sums.coarseness += part->coarseness;
        sums.aligned_coarseness += part->aligned_coarseness;
        sums.squared_turn += part->squared_turn;
        if (part->worst_error > sums.worst_error) {
            sums.worst_error = part->worst_error;
            sums.worst_node = part->worst_node;
        }
    }
    const double area = sums.shape.area;
    if (!(area > 1e-100)) {
        return (body_accuracy){.error = 1, .worst = mark_of(job->quadrature, range[0])};
    }
    const double of_lattice = larger(
        error_from_coarseness(sums.coarseness / area, sums.aligned_coarseness / area, (double)(range[1] - range[0])),
        larger(fitted.leak * closure_leak(&sums.shape) / area, fitted.spread * closure_volume_spread(&sums.shape)));
    const double of_samples = error_from_turn(sqrt(sums.squared_turn / area));
    return (body_accuracy){.error = of_lattice + of_samples,
                           .sample_error = of_samples,
                           .worst = mark_of(job->quadrature, sums.worst_node)};
}

/* The atoms of any large molecule leave specks of cavity at every spacing. They hold no charge, and matter only as much
 * as any other patch of their size. A speck of one node has no volume, so nesting does not call it a cavity. */
static void discount_cavities(byw_quadrature *quadrature, int32_t first, int32_t end) {
    const int64_t *starts = quadrature->body_starts;
    for (int32_t body = first; body < end; body++) {
        const int64_t nodes = starts[body + 1] - starts[body];
        if (quadrature->body_places[body].is_cavity || nodes == 1) {
            quadrature->body_accuracies[body].error *= (double)nodes / (double)(starts[end] - starts[first]);
        }
    }
}

static bool has_samples(const byw_quadrature *quadrature) {
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        if (surface_of_body(quadrature, body)->kind->flaws_at) {
            return true;
        }
    }
    return false;
}

byw_status bywi_estimate_accuracy(byw_quadrature *quadrature, int threads) {
    const int32_t count = quadrature->body_count;
    if (has_samples(quadrature)) {
        BYWI_TRY(BYWI_ALLOCATE_ZEROED(quadrature->displacements, quadrature->count));
        BYWI_TRY(BYWI_ALLOCATE_ZEROED(quadrature->normal_errors, quadrature->count));
    }
    BYWI_TRY(BYWI_ALLOCATE(quadrature->body_accuracies, count));
    const int64_t chunks = (quadrature->count + CHUNK_NODES - 1) / CHUNK_NODES;
    estimation job = {.quadrature = quadrature};
    BYWI_TRY(BYWI_ALLOCATE(job.tallies, chunks + count));
    bywi_for_parts(bywi_threads_for(threads, chunks, 8), chunks, tally_chunks, &job);
    body_accuracy *accuracies = quadrature->body_accuracies;
    for (int32_t body = 0, first = 0; body < count; body++) {
        accuracies[body] = judge_body(&job, body);
        if (body + 1 == count || quadrature->body_members[body + 1] != quadrature->body_members[body]) {
            if (surface_of_body(quadrature, body)->inner_count > 0) {
                discount_cavities(quadrature, first, body + 1);
            }
            first = body + 1;
        }
    }
    free(job.tallies);
    for (int32_t body = 1; body < count; body++) {
        if (accuracies[body].error > accuracies[quadrature->worst_body].error) {
            quadrature->worst_body = body;
        }
    }
    return BYW_OK;
}

/* What error_from_coarseness would give on a lattice that is `factor` times finer. depth is the body's volume per area,
 * in the present spacings. Feature sizes overstate a thickness far below the spacing, so the depth bounds them. Those
 * far below the depth are of a rim or a tip, whose share of the nodes falls. */
static double error_when_finer(const byw_quadrature *quadrature, int32_t body, double depth, double factor) {
    const int64_t *range = quadrature->body_starts + body;
    const int64_t nodes = range[1] - range[0];
    double read = 0, coarseness = 0, aligned = 0;
    for (int64_t node = range[0]; node < range[1]; node += nodes / MOST_NODES_READ + 1) {
        const double size = smaller(quadrature->feature_sizes[node], depth < 0.5 ? 1.5 * depth : INFINITY);
        const double own =
            coarseness_of(factor * size) / (size < depth / 2 && (double)nodes > fitted.cancelling_nodes ? factor : 1);
        read += 1;
        coarseness += own;
        aligned += is_aligned(quadrature->normals + 3 * node) ? own : 0;
    }
    return error_from_coarseness(coarseness / read, aligned / read, factor * factor * (double)nodes);
}

double bywi_body_spacing(const byw_quadrature *quadrature, int32_t body, double error) {
    const body_accuracy *now = &quadrature->body_accuracies[body];
    const double spacing = now->worst.spacing;
    const double of_lattice = now->error - now->sample_error;
    if (of_lattice <= error) {
        return spacing;
    }
    /* A unit of area has about 1.5 nodes. A few nodes tell nothing of the volume. */
    const double nodes = (double)(quadrature->body_starts[body + 1] - quadrature->body_starts[body]);
    const double volume = fabs(bywi_body_volume(quadrature, body)) / spacing / spacing / spacing;
    const double depth = nodes > fitted.cancelling_nodes ? 1.5 * volume / nodes : 0.5;
    /* A sharp edge stays as coarse on a finer lattice, and only its share of the area falls. So no more than second
     * order is counted on. */
    double factor = sqrt(of_lattice / error);
    for (int step = 0; step < 32 && error_when_finer(quadrature, body, depth, factor) > error; step++) {
        factor *= 1.25;
    }
    return spacing / factor;
}
