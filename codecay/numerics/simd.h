/* VECTORISED compiles a function once for each instruction set and picks one when the module loads,
   so that one build serves a cluster of mixed processors. setup.py probes for it. */
#ifndef CODECAY_SIMD_H
#define CODECAY_SIMD_H
#ifdef CODECAY_CLONES
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

/* Four doubles that add and multiply as one, for loops that the compiler would vectorise along the wrong axis. */
typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));
#define quad_of(a, b, c, d) ((quad){a, b, c, d})
#define lane(four, k) ((four)[k])

#include <stdint.h>
#include <string.h>

/* exp(-x) for x >= 0, to 1e-15 and 0 past 700, in a form that compilers turn into vector instructions. */
static inline double decay(double x) {
    const double rounder = 6755399441055744.0; /* 1.5 * 2^52: adding it leaves an integer in the low bits */
    double held = x > 700 ? 700 : x, shifted = rounder - held * 1.4426950408889634, n = shifted - rounder;
    double r = (-held - n * 6.93147180369123816490e-01) - n * 1.90821492927058770002e-10, power;
    double r2 = r * r, r4 = r2 * r2; /* Estrin's scheme, so that fewer steps wait on each other */
    double sum = (1 + r + r2 * (1. / 2 + r * (1. / 6)))
        + r4 * ((1. / 24 + r * (1. / 120)) + r2 * (1. / 720 + r * (1. / 5040)))
        + r4 * r4 * ((1. / 40320 + r * (1. / 362880)) + r2 * (1. / 3628800 + r * (1. / 39916800))
                     + r4 * (1. / 479001600));
    uint64_t bits;
    memcpy(&bits, &shifted, sizeof bits);
    bits = (bits + 1023) << 52;
    memcpy(&power, &bits, sizeof power);
    return x > 700 ? 0 : sum * power;
}

/* Likewise log(x), for a positive normal x: as n ln 2 + 2 atanh(s), with |s| < 0.172. */
static inline double logarithm(double x) {
    uint64_t bits, exponent;
    double n, mantissa;
    memcpy(&bits, &x, sizeof bits);
    exponent = (bits + 0x00095f6200000000) >> 52; /* it goes up at a mantissa of sqrt(2) */
    bits -= (exponent - 1023) << 52;
    exponent |= 0x4330000000000000; /* 2^52 + itself */
    memcpy(&mantissa, &bits, sizeof bits);
    memcpy(&n, &exponent, sizeof n);
    double s = (mantissa - 1) / (mantissa + 1), s2 = s * s, s4 = s2 * s2, s8 = s4 * s4;
    double sum = (1 + s2 * (1. / 3) + s4 * (1. / 5 + s2 * (1. / 7)))
        + s8 * (1. / 9 + s2 * (1. / 11) + s4 * (1. / 13 + s2 * (1. / 15)) + s8 * (1. / 17 + s2 * (1. / 19)));
    return (n - (4503599627370496.0 + 1023)) * 0.6931471805599453 + 2 * s * sum;
}
#endif
