/* Vectors of four doubles, and the choice of instruction set at run time. */
#ifndef TVPSHRINK_SIMD_H
#define TVPSHRINK_SIMD_H

#if defined(_WIN32) && !defined(_USE_MATH_DEFINES)
#define _USE_MATH_DEFINES /* M_LN2 and its like are not standard C */
#endif
#include <math.h>
#include <stddef.h>
#include <string.h>

#ifndef LINKAGE /* the tests export the kernels */
#define LINKAGE static __attribute__((unused))
#endif
#define INLINE static inline __attribute__((always_inline))

/* KERNEL(type, name, (parameters), (their names)) { body } defines a function. On x86-64 Linux it
 * is compiled twice, and the version with AVX2 and FMA runs if the CPU has both. Windows is left
 * out, since GCC does not align the stack there for vectors of 32 bytes.
 */
#if defined(ONE_VERSION) || !defined(__x86_64__) || !defined(__linux__)
#define KERNEL(type, name, parameters, names) LINKAGE type name parameters
#elif defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define KERNEL(type, name, parameters, names) \
    LINKAGE __attribute__((target_clones("arch=x86-64-v3", "default"))) type name parameters
#else /* target_clones cannot ask for AVX2 and FMA together, so the choice is written out */
#define KERNEL(type, name, parameters, names)                                                \
    INLINE type name##_body parameters;                                                      \
    static __attribute__((target("avx2,fma"))) type name##_vector parameters {               \
        /* An aligned variable makes Clang align the vectors that it spills, too. */         \
        volatile char aligner __attribute__((unused, aligned(32))) = 0;                      \
        return name##_body names;                                                            \
    }                                                                                        \
    static __attribute__((noinline)) type name##_portable parameters {                       \
        return name##_body names;                                                            \
    }                                                                                        \
    LINKAGE type name parameters {                                                           \
        const int is_wide = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); \
        return is_wide ? name##_vector names : name##_portable names;                        \
    }                                                                                        \
    INLINE type name##_body parameters
#endif

/* Given a count, Clang would unroll a loop before inlining has made its length a constant. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed" /* where the length stays unknown */
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 12")
#endif

typedef double v4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef unsigned long long bits4 __attribute__((vector_size(32), aligned(8), may_alias));

/* The four doubles that start at `pointer`. */
#define AT(pointer) (*(v4 *)(pointer))

/* The diagonal of a Gram matrix is rounded up by about its own error. An exactly collinear
 * regressor then keeps information to match the rounding error of its score, instead of none.
 */
#define ROUNDED_UP (1 + 0x1p-43)

/* The place of an element in a lower triangle that is kept by rows. */
#define LOWER(i, j) ((i) * ((i) + 1) / 2 + (j))

/* Four of the eight lanes of a and b. Picking them one by one, GCC would go through memory. */
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (bits4){__VA_ARGS__})
#endif

INLINE v4 splat(double x) { return (v4){x, x, x, x}; }

INLINE double total(v4 x) { return (x[0] + x[2]) + (x[1] + x[3]); }

/* The total in every lane. */
INLINE v4 spread_total(v4 x) {
    x += SHUFFLE(x, x, 1, 0, 3, 2);
    return x + SHUFFLE(x, x, 2, 3, 0, 1);
}

INLINE v4 blend(bits4 mask, v4 yes, v4 no) {
    return (v4)((mask & (bits4)yes) | (~mask & (bits4)no));
}

INLINE bits4 sign_of(v4 x) { return (bits4)x & 1ULL << 63; }

INLINE v4 sqrt4(v4 x) {
    v4 root;
    for (int lane = 0; lane < 4; lane++) root[lane] = __builtin_sqrt(x[lane]);
    return root;
}

INLINE void transpose(v4 *m) {
    const v4 a = SHUFFLE(m[0], m[1], 0, 4, 2, 6), b = SHUFFLE(m[0], m[1], 1, 5, 3, 7);
    const v4 c = SHUFFLE(m[2], m[3], 0, 4, 2, 6), d = SHUFFLE(m[2], m[3], 1, 5, 3, 7);
    m[0] = SHUFFLE(a, c, 0, 1, 4, 5);
    m[1] = SHUFFLE(b, d, 0, 1, 4, 5);
    m[2] = SHUFFLE(a, c, 2, 3, 6, 7);
    m[3] = SHUFFLE(b, d, 2, 3, 6, 7);
}

/* The total of each of four vectors. */
INLINE v4 totals(const v4 *m) {
    const v4 a = SHUFFLE(m[0], m[1], 0, 4, 2, 6) + SHUFFLE(m[0], m[1], 1, 5, 3, 7);
    const v4 b = SHUFFLE(m[2], m[3], 0, 4, 2, 6) + SHUFFLE(m[2], m[3], 1, 5, 3, 7);
    return SHUFFLE(a, b, 0, 1, 6, 7) + SHUFFLE(a, b, 2, 3, 4, 5);
}

/* The running sums of x, on top of `carried`, which moves on by their total. */
INLINE v4 running_sums(v4 x, v4 *carried) {
    x += SHUFFLE(splat(0), x, 0, 4, 2, 6);
    const v4 pairs = SHUFFLE(x, x, 1, 1, 3, 3);
    x += SHUFFLE(splat(0), pairs, 0, 1, 4, 5);
    const v4 sums = *carried + x;
    *carried += SHUFFLE(x, x, 3, 3, 3, 3);
    return sums;
}

/* exp(x) to rounding for x up to 709, and zero where it would be denormal. */
INLINE v4 bounded_exp4(v4 x) {
    const double rounder = 0x1.8p52;
    v4 shifted = x * M_LOG2E + rounder, n = shifted - rounder;
    v4 r = x - n * 0x1.62e42feep-1 - n * 0x1.a39ef35793c76p-33, r2 = r * r, r4 = r2 * r2;
    v4 low = (1 + r) + r2 * (1. / 2 + r * (1. / 6));
    v4 middle = (1. / 24 + r * (1. / 120)) + r2 * (1. / 720 + r * (1. / 5040));
    v4 high = (1. / 40320 + r * (1. / 362880)) + r2 * (1. / 3628800 + r * (1. / 39916800));
    v4 series = low + r4 * (middle + r4 * (high + r4 * (1. / 479001600)));
    const bits4 result = (bits4)series + ((bits4)shifted << 52);
    return (v4)(result & (bits4)(x > -707.0));
}

INLINE v4 exp4(v4 x) { return blend((bits4)(x < 709.0), bounded_exp4(x), x * INFINITY); }

/* log(x) to rounding, for x that is positive and not denormal. */
INLINE v4 log4(v4 x) {
    const bits4 exponent = ((bits4)x + (bits4)splat(1) - (bits4)splat(M_SQRT1_2)) >> 52;
    const v4 mantissa = (v4)((bits4)x - ((exponent - 1023) << 52));
    const v4 n = (v4)(exponent | (bits4)splat(0x1p52)) - (0x1p52 + 1023);
    const v4 s = (mantissa - 1) / (mantissa + 1);
    v4 series = splat(0); /* of atanh(s) / s */
    UNROLL for (int k = 19; k > 0; k -= 2) series = series * (s * s) + 1.0 / k;
    return n * M_LN2 + 2 * s * series;
}

/* A product of positive numbers that cannot overflow: a sum of logs for one multiplication each. */
typedef struct {
    v4 mantissa;
    bits4 exponent;
    long long factors;
} product4;

INLINE product4 empty_product(void) { return (product4){splat(1), {0, 0, 0, 0}, 0}; }

INLINE void multiply(product4 *product, v4 factor) {
    bits4 bits = (bits4)(product->mantissa * factor);
    product->exponent += bits >> 52;
    /* A minus sign stays for good, so that any factor that rounding made negative ends as NaN. */
    const bits4 one = sign_of(product->mantissa) | (bits4)splat(1);
    product->mantissa = (v4)((bits & 0x800FFFFFFFFFFFFFULL) | one);
    product->factors++;
}

INLINE v4 log_product(const product4 *product) {
    v4 logs;
    for (int lane = 0; lane < 4; lane++) {
        long long exponent = (long long)product->exponent[lane] - 1023 * product->factors;
        logs[lane] = log(product->mantissa[lane]) + M_LN2 * (double)exponent;
    }
    return logs;
}

#endif
