/* Builds the targets' tree, their contacts and the lists of their plain sum. */
#include "targets/target_set.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "targets/homes.h"

#include <float.h>
#include <string.h>

/* Bytes per target: of its tree, of its start among the contacts, and at the peak while the tree is built. */
enum { TREE_BYTES = 32, START_BYTES = 8, BUILDING_BYTES = 56 };
/* Bytes per contact of a batch, while their closest points are sought. */
enum { PROJECTION_BYTES = 68 };

/* Between a target and the surface: wavelengths, and the screening lengths whose decay is within the range of floats.
 */
#define MAX_WAVELENGTHS 1e12
#define MAX_SINGLE_DECAY 30

/* A target that is far enough for any limit has stayed on its own rank. */
static int own_index(const target_set *targets, int64_t target) {
    const route *way = targets->way;
    const int32_t given = targets->tree->order[target];
    const int rank = bywi_rank(targets->sources->share.ranks);
    return way ? way->items[way->sent_starts[rank] + given - way->received_starts[rank]] : given;
}

static byw_status check_outer_targets(target_set *targets) {
    const octree *tree = targets->tree;
    for (int64_t i = 3 * tree->inner_count; i < 3 * tree->count; i++) {
        targets->allows_single &= fabs(tree->points[i]) < MAX_SINGLE_COORDINATE;
        if (!(fabs(tree->points[i]) <= MAX_TARGET_DISTANCE)) {
            return BYWI_FAIL(BYW_ERROR_LIMIT,
                             "target %d (from 0) is %.3g spacings from the surface, past the limit of %g; leave it out",
                             own_index(targets, i / 3), fabs(tree->points[i]), MAX_TARGET_DISTANCE);
        }
    }
    return BYW_OK;
}

/* The phase of a wave has the rounding error of the distance that it is found from. */
static byw_status check_phases(target_set *targets) {
    const kernel_parameters *parameters = &targets->sources->kernel->parameters;
    const octree *tree = targets->tree;
    const bool whole = bywi_summation_spans_distances(&targets->plain);
    double longest = 0;
    for (int64_t i = whole ? 0 : tree->inner_count; i < tree->count; i++) {
        const double distance = norm3(tree->points + 3 * i) + targets->sources->size / 2;
        if (parameters->wavenumber * distance > 2 * PI * MAX_WAVELENGTHS) {
            return BYWI_FAIL(BYW_ERROR_LIMIT,
                             "target %d (from 0) is %.3g wavelengths from the surface, past the limit of %g, where "
                             "rounding loses the phase; bring it closer",
                             own_index(targets, i), parameters->wavenumber * distance / (2 * PI), MAX_WAVELENGTHS);
        }
        longest = larger(longest, distance);
    }
    const double tolerance = sum_tolerance(targets->options);
    const double phase = hypot(parameters->wavenumber, parameters->screening) * longest;
    targets->allows_single &=
        whole ? FLT_EPSILON / 2 * phase < tolerance && parameters->screening * longest < MAX_SINGLE_DECAY
              : bywi_summation_keeps_phases(&targets->plain, parameters, tolerance);
    return BYW_OK;
}

byw_status bywi_targets_receive(target_set *targets, int64_t *count, const double **points, double **received) {
    const source_set *sources = targets->sources;
    const source_share *share = &sources->share;
    targets->are_nodes = !*points;
    targets->total_count = (int64_t)bywi_sum_over(share->ranks, (double)*count);
    if (!is_shared(share->ranks)) {
        return BYW_OK;
    }
    targets->way = *points ? &targets->own_way : &sources->held.homing;
    if (*points) {
        const double far = share->map.frame.side + targets->reach * sources->quadrature->spacing / sources->unit;
        BYWI_TRY(bywi_route_points(share->ranks, &share->map, sources->center, sources->unit, far, *count, *points,
                                   &targets->own_way));
        BYWI_TRY(bywi_route_fetch(targets->way, sizeof(double[3]), *points, (void *)received));
        *points = *received;
    }
    *count = targets->way->received_count;
    return BYW_OK;
}

static byw_status make_tree(target_set *targets, int64_t count, const double *points) {
    const source_set *sources = targets->sources;
    if (!points && !targets->way) {
        targets->tree = &sources->tree;
        return BYW_OK;
    }
    targets->tree = &targets->own_tree;
    return bywi_tree_build(&sources->tree.frame, count, points ? points : sources->quadrature->points, sources->center,
                           sources->unit, targets->options->threads, &targets->own_tree);
}

/* Expansions pass between the ranks, so all sum in one precision. */
static byw_status agree_on_precision(target_set *targets) {
    double allowed = targets->allows_single;
    const byw_status status = bywi_combine(targets->sources->share.ranks, COMBINE_LEAST, 1, &allowed);
    targets->allows_single = allowed > 0;
    return status;
}

byw_status bywi_targets_locate(target_set *targets, int64_t count, const double *points) {
    const source_set *sources = targets->sources;
    const byw_options *options = targets->options;
    double started = bywi_seconds();
    targets->allows_single = sources->anchored != NULL;
    BYWI_TRY(make_tree(targets, count, points));
    BYWI_TRY(check_outer_targets(targets));
    bywi_log_work(targets->work, STAGE_TREES, &started, 0);
    BYWI_TRY(bywi_contacts_find(sources, targets->tree, points, targets->reach, options, &targets->contacts));
    bywi_log_work(targets->work, STAGE_CONTACTS, &started, 0);
    BYWI_TRY(agree_on_precision(targets));
    const precision chosen = precision_at(targets, typical_sum(sources->kernel), BYW_DOUBLE_LAYER);
    BYWI_TRY(bywi_summation_plan(&sources->tree, &sources->share, targets->tree, sources->kernel, chosen, options,
                                 &targets->plain));
    bywi_log_work(targets->work, STAGE_LISTS, &started, 0);
    BYWI_TRY(has_length(sources->kernel->type) ? check_phases(targets) : BYW_OK);
    return agree_on_precision(targets);
}

void bywi_targets_free(target_set *targets) {
    bywi_summation_free(&targets->plain);
    bywi_contacts_free(&targets->contacts);
    bywi_tree_free(&targets->own_tree);
    bywi_route_free(&targets->own_way);
    free(targets->sums);
}

byw_status bywi_results_open(const target_set *targets, target_results *results) {
    results->served = targets->way ? bywi_allocate(results->sets * targets->tree->count, results->size) : results->own;
    return targets->way && !results->served ? BYW_ERROR_MEMORY : BYW_OK;
}

byw_status bywi_results_close(const target_set *targets, const target_results *results, byw_status status) {
    const route *way = targets->way;
    if (!way) {
        return status;
    }
    for (int64_t set = 0; status == BYW_OK && set < results->sets; set++) {
        const char *served = (char *)results->served + results->size * (size_t)(set * way->received_count);
        char *own = way->sent_count > 0 ? (char *)results->own + results->size * (size_t)(set * way->sent_count) : NULL;
        status = bywi_route_answer(way, results->size, served, own);
    }
    free(results->served);
    return status;
}

static void clear_sums(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    memset((double *)context + first, 0, (size_t)(last - first) * sizeof(double));
}

byw_status bywi_targets_clear_sums(target_set *targets, int width, sum_records *sums) {
    const int64_t length = width * targets->tree->count;
    if (width > targets->sum_width) {
        BYWI_TRY(BYWI_RESIZE(targets->sums, 0, length));
        targets->sum_width = width;
    }
    bywi_for_chunks(targets->options->threads, length, 1 << 16, clear_sums, targets->sums);
    *sums = (sum_records){.values = targets->sums, .stride = width};
    return BYW_OK;
}

double bywi_targets_bytes_ahead(const target_set *targets, int64_t count, const double *points) {
    const double contacts =
        points ? bywi_contacts_guess(targets->sources, count, points, targets->reach) : (double)count;
    const double located = (START_BYTES + 4 + (points ? TREE_BYTES : 0)) * (double)count + sizeof(contact) * contacts +
                           PROJECTION_BYTES * smaller(contacts, (double)projection_batch(targets->options->threads));
    return larger(located, points ? BUILDING_BYTES * (double)count : 0);
}

double bywi_targets_bytes(const target_set *targets) {
    return TREE_BYTES * (double)targets->own_tree.count + route_bytes(&targets->own_way) +
           (START_BYTES + 8 * targets->sum_width) * (double)targets->tree->count +
           sizeof(contact) * (double)targets->contacts.count + bywi_summation_bytes(&targets->plain);
}
