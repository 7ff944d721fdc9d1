/* Parallel work on long vectors, real or complex. BLAS is not used, because its thread pool may fight OpenMP's. Sums
 * are taken over fixed blocks, so they do not depend on the number of threads. Each rank holds a part of a vector. */
#ifndef BYW_SOLVER_KRYLOV_VECTORS_H
#define BYW_SOLVER_KRYLOV_VECTORS_H

#include "base/scalar.h"
#include "base/threads.h"
#include "ranks/ranks.h"

#include <complex.h>

enum { VECTOR_BLOCK = 2048 };

typedef struct {
    const rank_group *ranks; /* borrowed */
    int64_t length;          /* of this rank's part, in doubles */
    scalar_type scalar;
    int threads;
} vector_space;

static inline vector_space vector_space_of(const rank_group *ranks, int64_t length, scalar_type scalar, int threads) {
    return (vector_space){.ranks = ranks,
                          .length = length,
                          .scalar = scalar,
                          .threads = bywi_threads_for(threads, length, 4 * VECTOR_BLOCK)};
}

static inline int64_t block_count(vector_space space) {
    return (space.length + VECTOR_BLOCK - 1) / VECTOR_BLOCK;
}

/* The largest magnitude of a real or an imaginary part. It is a step. */
double bywi_vector_largest(vector_space space, const double *vector);
/* result = factor * vector, in place if they are the same. A NULL vector is zero. */
void bywi_vector_scale(vector_space space, double factor, const double *vector, double *result);
/* result += factor * vector. */
void bywi_vector_add_multiple(vector_space space, double factor, const double *vector, double *result);
/* result += the sum of factors[j] times column j of vectors (length x count). In a real space the factors are real. */
void bywi_vector_add(vector_space space, int count, const double complex *factors, const double *vectors,
                     double *result);
/* products[j] = the conjugate of column j of vectors (length x count) . vector. scratch holds count x blocks. It is a
 * step. */
void bywi_vector_dots(vector_space space, int count, const double *vectors, const double *vector,
                      double complex *scratch, double complex *products);

#endif
