/* VECTORISED compiles a function once for each instruction set and picks one when the module loads,
   so that one build serves a cluster of mixed processors. setup.py probes for it. */
#ifndef CODECAY_SIMD_H
#define CODECAY_SIMD_H
#ifdef CODECAY_CLONES
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif
#endif
