/* What the exported functions share that all ranks call together.
 *
 * Such a function names its `ranks` first, and leaves only through bywi_conclude: by the macros here, in place of
 * BYWI_TRY and BYWI_REQUIRE, or by its last statement. It checks its own arguments, then REQUIRE_SAME, and then works.
 */
#ifndef BYW_ABI_TOGETHER_H
#define BYW_ABI_TOGETHER_H

#include "base/check.h"
#include "potential/interpolation.h"
#include "potential/potential.h"
#include "solver/problem/problem.h"

#define TRY_TOGETHER(call)                                                                                             \
    do {                                                                                                               \
        const byw_status own_status = (call);                                                                          \
        if (own_status != BYW_OK) {                                                                                    \
            return bywi_conclude(ranks, own_status);                                                                   \
        }                                                                                                              \
    } while (0)

#define REQUIRE_TOGETHER(pointer) TRY_TOGETHER(BYWI_CHECK_ARRAY(pointer, 1))

/* `what` names the arguments in the digest, for the message. The function's name joins them. */
#define REQUIRE_SAME(what, digest)                                                                                     \
    TRY_TOGETHER(is_shared(ranks) ? bywi_require_same(ranks, "the function that they call, or in " what,               \
                                                      bywi_digest(digest, __func__, sizeof __func__))                  \
                                  : BYW_OK)

/* Adds some numbers to a digest. */
#define DIGEST_OF(digest, ...)                                                                                         \
    bywi_digest_values(digest, sizeof((double[]){__VA_ARGS__}) / sizeof(double), (double[]){__VA_ARGS__})

/* values may be NULL, which differs from any array. */
uint64_t bywi_digest_values(uint64_t digest, int64_t length, const double *values);
/* Of what is given on `count` rigid bodies, in some sets. */
uint64_t bywi_digest_bodies(uint64_t digest, int64_t sets, int64_t count, const double *centers, const double *given);

static inline uint64_t digest_of_quadrature(const byw_quadrature *quadrature) {
    return DIGEST_OF(0, (double)quadrature->total_count, quadrature->spacing);
}

static inline uint64_t digest_of_potential(const byw_potential *potential) {
    return DIGEST_OF(digest_of_quadrature(potential->quadrature), potential->kernel.type->id);
}

/* A rank that is given NULL cannot reach the others, and fails alone. */
static inline const rank_group *ranks_of_options(const byw_options *options) {
    return options ? options->ranks : NULL;
}

static inline const rank_group *ranks_of_quadrature(const byw_quadrature *quadrature) {
    return quadrature ? quadrature->ranks : NULL;
}

static inline const rank_group *ranks_of_potential(const byw_potential *potential) {
    return potential ? potential->quadrature->ranks : NULL;
}

/* Gives the options these ranks, which they borrow, and the defaults that suit so many. */
void bywi_fit_to_ranks(const rank_group *ranks, byw_options *options);
/* Resolves the options of a call on a quadrature, for the quadrature's ranks. Refuses those for other ranks. */
byw_status bywi_resolve_for(const byw_quadrature *quadrature, const byw_options *options, byw_options *resolved);

/* Each is a step, and refuses what differs between the ranks. A surface is told by its boxes and a few values, for
 * which it runs callbacks. */
byw_status bywi_require_same_options(const rank_group *ranks, const byw_options *options);
byw_status bywi_require_same_surface(const rank_group *ranks, const byw_surface *surface);
byw_status bywi_require_same_problem(const rank_group *ranks, const byw_problem *problem);

/* Stands for an array of no length, where NULL would mean that there is no array. */
extern const double bywi_no_values[1];

/* A step. Two arrays at the nodes must each be NULL on all ranks that have nodes, or on none. The other ranks follow.
 * `what` names them. */
byw_status bywi_settle_arrays(const byw_quadrature *quadrature, const char *what, const double **first,
                              const double **second);
/* A step. Requires the same number of finite values for each node of every rank. */
byw_status bywi_settle_field(const byw_quadrature *quadrature, int64_t length, const double *values, node_field *field);

static inline bool has_outputs(byw_status status) {
    return status == BYW_OK || status == BYW_ERROR_UNRESOLVED || status == BYW_ERROR_NOT_CONVERGED;
}

/* Concludes a call that makes a potential, and takes this rank's back if another has failed. out may be NULL. */
byw_status bywi_conclude_potential(const rank_group *ranks, byw_status status, byw_potential **out);
/* The same for a quadrature, on the options' ranks, and with its warning. */
byw_status bywi_conclude_quadrature(byw_status status, const byw_options *options, byw_quadrature **out);

#endif
