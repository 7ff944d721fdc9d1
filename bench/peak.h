/* The rate of double-precision arithmetic that one core can reach with the vector loops in use. */
#ifndef BYW_BENCH_PEAK_H
#define BYW_BENCH_PEAK_H

#include "base/cpu.h"
#include "base/threads.h"

enum { PEAK_CHAINS = 12, PEAK_STEPS = 4000000 };

/* Independent chains of multiply-adds, as many as keep two units busy. Gives operations a second. */
#define DEFINE_PEAK(name, lanes, attributes)                                                                           \
    attributes static double name(void) {                                                                              \
        typedef double vector __attribute__((vector_size(8 * (lanes))));                                               \
        static volatile double seed = 0.5;                                                                             \
        vector chains[PEAK_CHAINS];                                                                                    \
        for (int i = 0; i < PEAK_CHAINS; i++) {                                                                        \
            chains[i] = (vector){0} + seed * i;                                                                        \
        }                                                                                                              \
        const vector factor = (vector){0} + seed;                                                                      \
        const double started = bywi_seconds();                                                                         \
        for (int step = 0; step < PEAK_STEPS; step++) {                                                                \
            _Pragma("GCC unroll 12") for (int i = 0; i < PEAK_CHAINS; i++) {                                           \
                chains[i] = chains[i] * factor + factor;                                                               \
            }                                                                                                          \
        }                                                                                                              \
        for (int i = 0; i < PEAK_CHAINS; i++) {                                                                        \
            seed = chains[i][0] * chains[i][(lanes)-1] / 2;                                                            \
        }                                                                                                              \
        return 2.0 * (lanes)*PEAK_CHAINS * PEAK_STEPS / (bywi_seconds() - started);                                    \
    }

DEFINE_PEAK(portable_peak, 2, )
#ifdef __x86_64__
DEFINE_PEAK(avx2_peak, 4, __attribute__((target("avx2,fma"))))
DEFINE_PEAK(avx512_peak, 8, __attribute__((target("avx512f"))))
#endif

static inline double core_peak(void) {
    double (*measure)(void) = portable_peak;
#ifdef __x86_64__
    measure = bywi_instruction_set() == ISA_AVX512 ? avx512_peak
              : bywi_instruction_set() == ISA_AVX2 ? avx2_peak
                                                   : measure;
#endif
    double best = 0;
    for (int i = 0; i < 5; i++) {
        const double rate = measure();
        best = rate > best ? rate : best;
    }
    return best;
}

#endif
