/* The compiler's vector type at this translation unit's width. Only *_loops.c files include it: the build compiles
 * each of them once for every instruction set, with BYW_ISA set to the set's name. */
#ifndef BYW_BASE_SIMD_H
#define BYW_BASE_SIMD_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define ISA_JOIN(stem, isa) stem##_##isa
#define ISA_EXPAND(stem, isa) ISA_JOIN(stem, isa)
#define ISA_NAME(stem) ISA_EXPAND(stem, BYW_ISA)

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 8
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 4
#else
#define LANES 2
#endif

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

/* may_alias lets aligned arrays of doubles be read as vectors. */
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), may_alias));
typedef int64_t lane_mask __attribute__((vector_size(LANES * sizeof(double)), may_alias));
typedef uint64_t lane_bits __attribute__((vector_size(LANES * sizeof(double)), may_alias));

ALWAYS_INLINE lanes splat(double value) {
    return value - (lanes){0};
}

/* No alignment is needed. */
ALWAYS_INLINE lanes load_lanes(const double *from) {
    lanes value;
    memcpy(&value, from, sizeof value);
    return value;
}

ALWAYS_INLINE void store_lanes(double *to, lanes value) {
    memcpy(to, &value, sizeof value);
}

ALWAYS_INLINE lanes select_lanes(lane_mask mask, lanes chosen, lanes otherwise) {
    return (lanes)((mask & (lane_mask)chosen) | (~mask & (lane_mask)otherwise));
}

/* For a condition that is known at compile time. gcc refuses the operator ?: on some pairs of vectors. */
ALWAYS_INLINE lanes either(bool condition, lanes chosen, lanes otherwise) {
    return condition ? chosen : otherwise;
}

/* value where a < b, and 0 elsewhere. */
ALWAYS_INLINE lanes where_less(lanes a, lanes b, lanes value) {
#if LANES == 8
    return _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), value);
#else
    return (lanes)((lane_mask)(a < b) & (lane_mask)value);
#endif
}

/* Bit i is set where a[i] < b[i]. */
ALWAYS_INLINE unsigned less_bits(lanes a, lanes b) {
#if LANES == 8
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#elif LANES == 4
    return (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
#else
    return (unsigned)(a[0] < b[0]) | (unsigned)(a[1] < b[1]) << 1;
#endif
}

ALWAYS_INLINE lanes max_lanes(lanes a, lanes b) {
#if LANES == 8
    return _mm512_max_pd(a, b);
#elif LANES == 4
    return _mm256_max_pd(a, b);
#else
    return select_lanes((lane_mask)(a > b), a, b);
#endif
}

ALWAYS_INLINE lanes min_lanes(lanes a, lanes b) {
#if LANES == 8
    return _mm512_min_pd(a, b);
#elif LANES == 4
    return _mm256_min_pd(a, b);
#else
    return select_lanes((lane_mask)(a < b), a, b);
#endif
}

ALWAYS_INLINE double sum_lanes(lanes value) {
    double sum = 0;
    UNROLL for (int lane = 0; lane < LANES; lane++) {
        sum += value[lane];
    }
    return sum;
}

/* Adds the first `used` lanes to every stride-th double. */
ALWAYS_INLINE void add_strided(double *to, int stride, int used, lanes value) {
    double values[LANES];
    store_lanes(values, value);
    for (int lane = 0; lane < used; lane++) {
        to[stride * lane] += values[lane];
    }
}

/* `used` points (3 x used), one in each lane. Spare lanes repeat the last. */
ALWAYS_INLINE void load_points(const double *points, int used, lanes coordinates[3]) {
    double values[3][LANES];
    UNROLL for (int lane = 0; lane < LANES; lane++) {
        UNROLL for (int k = 0; k < 3; k++) {
            values[k][lane] = points[3 * (lane < used ? lane : used - 1) + k];
        }
    }
    memcpy(coordinates, values, sizeof values);
}

ALWAYS_INLINE void offset_lanes(const lanes points[3], const double origin[3], lanes offsets[3]) {
    UNROLL for (int k = 0; k < 3; k++) {
        offsets[k] = points[k] - origin[k];
    }
}

ALWAYS_INLINE lanes dot_lanes(const lanes a[3], const lanes b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

ALWAYS_INLINE lanes dot_vector(const lanes a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Lane j of rows[i] changes places with lane i of rows[j]. */
ALWAYS_INLINE void transpose_lanes(lanes rows[LANES]) {
#if LANES == 8
    lanes pairs[8];
    lanes quads[8];
    UNROLL for (int i = 0; i < 8; i += 2) {
        pairs[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLL for (int j = 0; j < 4; j++) {
        const int i = j / 2 * 4 + j % 2;
        quads[i] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0x88);
        quads[i + 2] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0xdd);
    }
    UNROLL for (int i = 0; i < 4; i++) {
        rows[i] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0x88);
        rows[i + 4] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0xdd);
    }
#elif LANES == 4
    const lanes pairs[4] = {_mm256_unpacklo_pd(rows[0], rows[1]), _mm256_unpackhi_pd(rows[0], rows[1]),
                            _mm256_unpacklo_pd(rows[2], rows[3]), _mm256_unpackhi_pd(rows[2], rows[3])};
    UNROLL for (int i = 0; i < 2; i++) {
        rows[i] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x20);
        rows[i + 2] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x31);
    }
#else
    const lanes first = {rows[0][0], rows[1][0]};
    rows[1] = (lanes){rows[0][1], rows[1][1]};
    rows[0] = first;
#endif
}

/* 1 / sqrt(x) for normal x > 0: to a few ulps, or with `rough` to 6e-9 at worst. A seed y with residual
 * d = 1 - x y^2 is improved by the series of (1 - d)^(-1/2), which is several times faster than a root and a division.
 */
ALWAYS_INLINE lanes inverse_sqrt(lanes x, bool rough) {
#if LANES == 2
    (void)rough;
    return 1 / (lanes){sqrt(x[0]), sqrt(x[1])};
#else
#if LANES == 8
    lanes y = _mm512_rsqrt14_pd(x);
#else
    /* Halving the exponent's bits gives 3.5% over the whole range of doubles, which the float instruction lacks. */
    lanes y = (lanes)(UINT64_C(0x5fe6eb50c7b537a9) - ((lane_bits)x >> 1));
    const lanes coarse = 1 - x * y * y;
    y += y * coarse * (0.5 + coarse * (0.375 + coarse * 0.3125));
#endif
    const lanes d = 1 - x * y * y;
    if (rough) {
        return y * (1 + 0.5 * d);
    }
    return y + y * d * (0.5 + d * (0.375 + d * 0.3125));
#endif
}

#endif
