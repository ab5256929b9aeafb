"""K1, and K2 / K1 - 1.

They are our own because they take most of the time of a thermal average: these are several times faster than
SciPy's, hold at any argument, and give the ratio without cancellation. The tests hold them to SciPy's.
"""

import numpy as np

from libc.math cimport M_PI


cdef void fit(double* series, int terms, double least):
    """exp(z) K_n(z) is the integral of exp(-z (cosh t - 1)) cosh(n t), for the midpoint rule."""
    v = np.polynomial.chebyshev.chebpts1(terms)
    z = 2 * least / (1 + v)
    step = 0.15 / np.sqrt(z)
    rise = 2 * np.sinh((np.arange(80)[:, None] + 0.5) * step / 2) ** 2
    zeroth, gap = (np.sum(np.exp(-z * rise) * power, axis=0) * step for power in (1, rise))
    values = np.c_[(zeroth + gap) * np.sqrt(2 * z / M_PI), 2 - z * gap / (zeroth + gap)]
    for k, pair in enumerate(np.linalg.solve(np.vander(v), values)):
        series[2 * k], series[2 * k + 1] = pair


cdef void prepare():
    fit(NEAR_SERIES, NEAR_TERMS, 2)
    fit(FAR_SERIES, FAR_TERMS, FAR)
    digamma, weight = -np.euler_gamma, 1.0  # Abramowitz and Stegun, 9.6.10 to 9.6.13
    for k in range(1, TERMS + 1):
        at = 2 * (TERMS - k)
        ASCENDING[at], ASCENDING[2 * TERMS + at] = weight, weight * digamma
        ASCENDING[at + 1], ASCENDING[2 * TERMS + at + 1] = weight / k, weight / k * (digamma + 0.5 / k)
        digamma, weight = digamma + 1.0 / k, weight / k**2


prepare()


cdef double bessel(double z, double* excess) noexcept nogil:
    """exp(z) K1(z); and K2 / K1 - 1 in `excess`."""
    cdef double first = 0, inverse = 1 / z
    if z > 2:
        above_two(1, &inverse, z, &first, excess)
    else:
        up_to_two(1, &z, &inverse, &first, excess)
    return first
