from libc.math cimport sqrt


cdef inline double furthest(double first, double m1, double m2, double kinetic, double* lacking) noexcept:
    """m1^2 times the fastest partner's kinetic energy, if the pair is to have this one in its own frame.

    `lacking` is what p1.p2 lacks for that if the partner is at rest.
    """
    cdef double lift = kinetic * (kinetic + 2 * (m1 + m2)) / 2
    lacking[0] = lift - m2 * first
    return (lift * (first + m1) + m1 * m2 * first
            + sqrt(first * (first + 2 * m1)) * sqrt(lift * (lift + 2 * m1 * m2)))


cdef inline double slowest(double first, double m1, double m2, double barrier) noexcept:
    """The least kinetic energy with which a partner passes a threshold."""
    cdef double lacking, far = furthest(first, m1, m2, barrier, &lacking)
    return max(lacking, 0)**2 / (far + 1e-300)
