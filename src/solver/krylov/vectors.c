/* Each operation hands whole blocks of its vectors to the threads. */
#include "solver/krylov/vectors.h"

#include "base/parallel.h"
#include "base/vector3.h"

typedef struct {
    vector_space space;
    int count;
    const double complex *factors;
    const double *vectors, *vector;
    double *result;
    double complex *block_products; /* count x blocks */
    _Atomic double largest;
} vector_job;

static void find_largest(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    vector_job *job = context;
    double largest = 0;
    for (int64_t i = first; i < last; i++) {
        largest = larger(largest, fabs(job->vector[i]));
    }
    double known = atomic_load(&job->largest);
    while (known < largest && !atomic_compare_exchange_weak(&job->largest, &known, largest)) {
    }
}

double bywi_vector_largest(vector_space space, const double *vector) {
    vector_job job = {.vector = vector};
    bywi_for_chunks(space.threads, space.length, 4 * VECTOR_BLOCK, find_largest, &job);
    return bywi_largest_over(space.ranks, job.largest);
}

static void scale_block(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const vector_job *job = context;
    const double factor = creal(*job->factors);
    for (int64_t i = first; i < last; i++) {
        job->result[i] = job->vector ? factor * job->vector[i] : 0;
    }
}

void bywi_vector_scale(vector_space space, double factor, const double *vector, double *result) {
    vector_job job = {.factors = &(double complex){factor}, .vector = vector, .result = result};
    bywi_for_chunks(space.threads, space.length, 4 * VECTOR_BLOCK, scale_block, &job);
}

static void add_block(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const vector_job *job = context;
    double *result = job->result;
    for (int j = 0; j < job->count; j++) {
        const double *column = job->vectors + j * job->space.length;
        const double real = creal(job->factors[j]);
        const double imaginary = cimag(job->factors[j]);
#pragma omp simd
        for (int64_t i = first; i < last; i++) {
            result[i] += real * column[i];
        }
        for (int64_t i = first; job->space.scalar == SCALAR_COMPLEX && i < last; i += 2) {
            result[i] -= imaginary * column[i + 1];
            result[i + 1] += imaginary * column[i];
        }
    }
}

void bywi_vector_add(vector_space space, int count, const double complex *factors, const double *vectors,
                     double *result) {
    vector_job job = {.space = space, .count = count, .factors = factors, .vectors = vectors, .result = result};
    bywi_for_chunks(space.threads, space.length, VECTOR_BLOCK, add_block, &job);
}

void bywi_vector_add_multiple(vector_space space, double factor, const double *vector, double *result) {
    bywi_vector_add(space, 1, &(double complex){factor}, vector, result);
}

static void multiply_block(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const vector_job *job = context;
    const double *vector = job->vector;
    for (int j = 0; j < job->count; j++) {
        const double *column = job->vectors + j * job->space.length;
        double real = 0;
        double imaginary = 0;
#pragma omp simd reduction(+ : real)
        for (int64_t i = first; i < last; i++) {
            real += column[i] * vector[i];
        }
        for (int64_t i = first; job->space.scalar == SCALAR_COMPLEX && i < last; i += 2) {
            imaginary += column[i] * vector[i + 1] - column[i + 1] * vector[i];
        }
        job->block_products[job->count * (first / VECTOR_BLOCK) + j] = real + imaginary * I;
    }
}

void bywi_vector_dots(vector_space space, int count, const double *vectors, const double *vector,
                      double complex *scratch, double complex *products) {
    vector_job job = {.space = space, .count = count, .vectors = vectors, .vector = vector, .block_products = scratch};
    bywi_for_chunks(space.threads, space.length, VECTOR_BLOCK, multiply_block, &job);
    for (int j = 0; j < count; j++) {
        products[j] = 0;
        for (int64_t block = 0; block < block_count(space); block++) {
            products[j] += scratch[count * block + j];
        }
    }
    (void)bywi_combine(space.ranks, COMBINE_SUM, 2 * count, (double *)products);
}
