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
#endif
