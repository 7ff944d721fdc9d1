/* Compares the ranks' arguments, and fills in what a rank with no nodes cannot know. */
#include "abi/together.h"

#include "base/memory.h"
#include "base/system/process.h"
#include "base/vector3.h"
#include "base/warning.h"
#include "solver/modes.h"

#include <inttypes.h>
#include <stdlib.h>

const double bywi_no_values[1] = {0};

uint64_t bywi_digest_values(uint64_t digest, int64_t length, const double *values) {
    for (int64_t i = 0; values && i < length; i++) {
        const double value = values[i] == 0 ? 0 : values[i]; /* of either sign */
        digest = bywi_digest(digest, &value, sizeof value);
    }
    return bywi_digest(digest, &(int64_t){values ? length : -1}, sizeof(int64_t));
}

uint64_t bywi_digest_bodies(uint64_t digest, int64_t sets, int64_t count, const double *centers, const double *given) {
    return bywi_digest_values(bywi_digest_values(digest, 3 * count, centers), MAX_MODES * count * sets, given);
}

void bywi_fit_to_ranks(const rank_group *ranks, byw_options *options) {
    options->ranks = ranks;
    /* Unless the launcher has bound each rank to its own processors, OpenMP would give every rank all of them. */
    const bool shares_processors = ranks && !getenv("OMP_NUM_THREADS");
    options->most_default_threads =
        shares_processors ? (int)max_int64(bywi_processor_count() / bywi_ranks_on_machine(ranks), 1) : 0;
    /* Each would otherwise count on all of the machine's memory, and the system would end them with no word. */
    if (!bywi_option_is_set(options, "memory_limit")) {
        const int sharers = ranks ? bywi_ranks_on_machine(ranks) : 1;
        const double whole = sharers > 1 ? bywi_memory_of_all() : INFINITY;
        options->memory_limit = whole < INFINITY ? whole / sharers : 0;
    }
    if (!bywi_option_is_set(options, "max_nodes")) {
        options->max_nodes = bywi_default_options.max_nodes * bywi_rank_count(ranks);
    }
}

byw_status bywi_resolve_for(const byw_quadrature *quadrature, const byw_options *options, byw_options *resolved) {
    byw_options own = options ? *options : bywi_default_options;
    if (is_shared(own.ranks) && bywi_rank_count(own.ranks) != bywi_rank_count(quadrature->ranks)) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                         "the options hold a communicator of %d ranks, but the quadrature is spread over %d; build the "
                         "quadrature with that communicator, or pass options that hold none",
                         bywi_rank_count(own.ranks), bywi_rank_count(quadrature->ranks));
    }
    bywi_fit_to_ranks(quadrature->ranks, &own);
    *resolved = bywi_options_resolve(&own);
    return BYW_OK;
}

byw_status bywi_require_same_options(const rank_group *ranks, const byw_options *options) {
    return is_shared(ranks) ? bywi_require_same(ranks, "an option other than threads and the limits of memory",
                                                bywi_digest_options(0, options))
                            : BYW_OK;
}

static byw_status digest_level_set(const byw_surface *surface, uint64_t *digest) {
    enum { PROBES = 8 };
    /* Irrational steps keep the probes off any plane of symmetry. */
    const double steps[3] = {0.8191725134, 0.6710436067, 0.5497004779};
    double points[3 * PROBES];
    double values[PROBES];
    for (int probe = 0; probe < PROBES; probe++) {
        for (int k = 0; k < 3; k++) {
            const double share = 0.1 + 0.8 * fmod((probe + 1) * steps[k], 1);
            points[3 * probe + k] = surface->lower[k] + share * (surface->upper[k] - surface->lower[k]);
        }
    }
    BYWI_TRY(surface->kind->values(surface, PROBES, points, values));
    /* Processors of different kinds may differ in the last digits. */
    for (int probe = 0; probe < PROBES; probe++) {
        int exponent = 0;
        const double leading = round(ldexp(frexp(values[probe], &exponent), 20));
        *digest = DIGEST_OF(*digest, ldexp(leading, exponent - 20));
    }
    *digest = bywi_digest_values(bywi_digest_values(*digest, 3, surface->lower), 3, surface->upper);
    *digest = bywi_digest_values(*digest, 3 * surface->inner_count, surface->inner_points);
    *digest = DIGEST_OF(*digest, surface->calls_host, surface->is_distance, has_hints(surface), surface->smoothing);
    return BYW_OK;
}

byw_status bywi_require_same_surface(const rank_group *ranks, const byw_surface *surface) {
    uint64_t digest = 0;
    for (int64_t member = 0; is_shared(ranks) && member < member_count_of(surface); member++) {
        BYWI_TRY(digest_level_set(member_of(surface, member), &digest));
    }
    return bywi_require_same(ranks, "the surface, which each must create whole", digest);
}

byw_status bywi_require_same_problem(const rank_group *ranks, const byw_problem *problem) {
    if (!is_shared(ranks)) {
        return BYW_OK;
    }
    uint64_t digest = DIGEST_OF(0, problem->kernel, problem->code, problem->side, (double)problem->count);
    digest = bywi_digest(digest, problem->conditions, (size_t)problem->count * sizeof *problem->conditions);
    digest = bywi_digest_values(digest, problem->count + 1, problem->coefficients);
    digest = bywi_digest_values(digest, mode_count(problem->width) * problem->count, problem->given);
    digest = bywi_digest_values(digest, 3 * problem->count, problem->centers);
    BYWI_TRY(bywi_require_same(ranks, "the problem's kernel, kind or side, or its arrays for the bodies", digest));
    const applied_field *applied = &problem->applied;
    digest = bywi_digest_values(bywi_digest_values(0, 3, applied->value), 9, applied->gradient);
    digest = bywi_digest_values(digest, 3 * applied->count, applied->points);
    digest = bywi_digest_values(digest, applied->width * applied->count, applied->strengths);
    digest = bywi_digest_values(digest, PLANE_WAVE_WIDTH * applied->wave_count,
                                applied->wave_count > 0 ? applied->waves : NULL);
    return bywi_require_same(ranks, "the problem's applied field, of which each needs all sources and waves", digest);
}

/* Gives every rank the number that those with nodes have, which must be one and the same. */
static byw_status take_from_nodes(const byw_quadrature *quadrature, const char *what, int64_t *number) {
    double range[2] = {-INFINITY, -INFINITY}; /* the largest, and minus the least */
    if (quadrature->count > 0) {
        range[0] = (double)*number;
        range[1] = -range[0];
    }
    BYWI_TRY(bywi_combine(quadrature->ranks, COMBINE_LARGEST, 2, range));
    if (range[0] != -range[1]) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "the ranks differ in %s; make that the same on all that have nodes", what);
    }
    *number = (int64_t)range[0];
    return BYW_OK;
}

byw_status bywi_settle_arrays(const byw_quadrature *quadrature, const char *what, const double **first,
                              const double **second) {
    int64_t present = (*first ? 1 : 0) + (second && *second ? 2 : 0);
    BYWI_TRY(take_from_nodes(quadrature, what, &present));
    if (quadrature->count == 0) {
        *first = present & 1 ? bywi_no_values : NULL;
    }
    if (quadrature->count == 0 && second) {
        *second = present & 2 ? bywi_no_values : NULL;
    }
    return BYW_OK;
}

byw_status bywi_settle_field(const byw_quadrature *quadrature, int64_t length, const double *values,
                             node_field *field) {
    const int64_t count = quadrature->count;
    if (count > 0 ? length <= 0 || length % count != 0 : length != 0) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "values has length %" PRId64 ", which is no multiple of the %" PRId64
                         " nodes; pass the same number of values for each",
                         length, count);
    }
    BYWI_TRY(bywi_check_finite("values", length, 1, values, quadrature->threads));
    *field = (node_field){.quadrature = quadrature,
                          .width = count > 0 ? length / count : 0,
                          .values = count > 0 ? values : bywi_no_values};
    return take_from_nodes(quadrature, "the number of values for each node", &field->width);
}

byw_status bywi_conclude_quadrature(byw_status status, const byw_options *options, byw_quadrature **out) {
    if (status == BYW_OK) {
        bywi_warn_of_quadrature(*out, options->warn_above);
        status = bywi_warning_status(options);
    }
    status = bywi_conclude(options->ranks, status);
    if (!has_outputs(status)) {
        bywi_quadrature_release(*out);
        *out = NULL;
    }
    return status;
}

byw_status bywi_conclude_potential(const rank_group *ranks, byw_status status, byw_potential **out) {
    status = bywi_conclude(ranks, status);
    if (out && !has_outputs(status)) {
        bywi_potential_destroy(*out);
        *out = NULL;
    }
    return status;
}
