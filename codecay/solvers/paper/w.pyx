"""W(p4, p1, p2) of the paper's Appendix A, for S_in = 1.

With q = |p1 - p4| in place of the appendix's t, and in place of its u the angle phi about p1 - p4 between
p2 and p4, W = Int dq Int (dphi / pi) M2 / (128 pi^3 E4 p4). Here t = (p1 - p3)^2 and u = (p1 - p4)^2.
"""

import numpy as np

from cython.parallel cimport prange
from libc.math cimport NAN, exp, fabs, log, pow, sqrt
from libc.stdlib cimport free, malloc

# A program is a formula in postfix order: rows of (index in OPERATIONS, number).
OPERATIONS = ("s", "t", "u", "number", "neg", "sqrt", "exp", "log", "abs", "square", "+", "-", "*", "/", "^")

cdef enum:
    S, T, U, NUMBER, NEG, SQRT, EXP, LOG, ABS, SQUARE, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER

cdef enum:
    BLOCK = 64  # entries that go through the program together

cdef struct Integral:
    double m1, m2, m3, m4, unit
    const double* program
    const double* nodes
    const double* weights
    const double* cosines
    int length, order, angles, channel


def closed(masses, const double[::1] p4, const double[::1] p1, const double[::1] p2, double unit):
    """W / unit for M2 = 1."""
    cdef Integral job
    job.m1, job.m2, job.m3, job.m4 = masses
    job.unit = unit
    job.order = 0
    return tabulate(&job, p4, p1, p2)


def integrated(
    masses,
    const double[::1] p4,
    const double[::1] p1,
    const double[::1] p2,
    double unit,
    const double[:, ::1] program,
    str channel,
    const double[::1] nodes,
    const double[::1] weights,
    const double[::1] cosines,
):
    """W / unit by a rule on [0, 1] for the three-momentum of `channel`, and equal weights on `cosines`.

    With no cosines, M2 may depend on that channel's invariant alone. With them, the channel must be u.
    """
    cdef Integral job
    job.m1, job.m2, job.m3, job.m4 = masses
    job.unit = unit
    job.program, job.length = &program[0, 0], program.shape[0]
    job.nodes, job.weights, job.order = &nodes[0], &weights[0], nodes.shape[0]
    job.cosines, job.angles = &cosines[0], cosines.shape[0]
    job.channel = OPERATIONS.index(channel)
    return tabulate(&job, p4, p1, p2)


cdef tabulate(Integral* job, const double[::1] p4, const double[::1] p1, const double[::1] p2):
    cdef Py_ssize_t row, n1 = p1.shape[0], n2 = p2.shape[0]
    cdef double[::1] K2 = np.array([kinetic(p, job.m2) for p in p2])
    table = np.empty((p4.shape[0], n1, n2), np.float32)
    cdef float[:, ::1] rows = table.reshape(-1, n2)
    for row in prange(rows.shape[0], nogil=True, schedule="dynamic", chunksize=32):
        closed_row(job, p4[row // n1], p1[row % n1], &p2[0], &K2[0], n2, &rows[row, 0])
        if job.order:
            average_row(job, p4[row // n1], p1[row % n1], &p2[0], &K2[0], n2, &rows[row, 0])
    return table


cdef inline double spare_energy(Integral* job, double p4, double p1) noexcept nogil:
    """K3 - K2, from the conservation of energy."""
    return kinetic(p1, job.m1) - kinetic(p4, job.m4) + ((job.m1 + job.m2) - (job.m3 + job.m4))


cdef vectorised closed_row(
    Integral* job, double p4, double p1, const double* p2, const double* K2, Py_ssize_t n, float* out
) noexcept nogil:
    cdef double spare = spare_energy(job, p4, p1), m3 = job.m3
    cdef double factor = phase_space(p4, job.m4) / (1.0 if job.order else job.unit)
    cdef Py_ssize_t k
    for k in range(n):
        out[k] = <float>(factor * overlap(p1, p2[k], momentum(K2[k] + spare, m3), p4))


cdef vectorised average_row(
    Integral* job, double p4, double p1, const double* p2, const double* K2, Py_ssize_t n, float* out
) noexcept nogil:
    """Multiply the closed form by the mean of M2, wherever kinematics allows the collision."""
    cdef Py_ssize_t place[BLOCK]
    cdef double p[BLOCK]
    cdef double K[BLOCK]
    cdef double mean[BLOCK]
    cdef double* stack = <double*>malloc(job.length * BLOCK * sizeof(double))
    cdef Py_ssize_t k
    cdef int b, filled = 0
    if stack == NULL:
        out[0] = NAN
        return
    for k in range(n):
        if out[k] > 0:
            place[filled], p[filled], K[filled] = k, p2[k], K2[k]
            filled += 1
        if filled == BLOCK or k == n - 1:
            average(job, p4, p1, p, K, filled, stack, mean)
            for b in range(filled):
                out[place[b]] = <float>(out[place[b]] * mean[b] / job.unit)
            filled = 0
    free(stack)


cdef vectorised average(
    Integral* job,
    double p4,
    double p1,
    const double* p2,
    const double* K2,
    int n,
    double* stack,
    double* mean,
) noexcept nogil:
    cdef double invariants[3][BLOCK]
    cdef double p3[BLOCK]
    cdef double lowest[BLOCK]
    cdef double span[BLOCK]
    cdef double energy[BLOCK]
    cdef double t_middle[BLOCK]
    cdef double t_swing[BLOCK]
    cdef double E1 = job.m1 + kinetic(p1, job.m1), E4 = job.m4 + kinetic(p4, job.m4)
    cdef double spare = spare_energy(job, p4, p1), m2 = job.m2
    cdef double total = job.m1 * job.m1 + m2 * m2 + job.m3 * job.m3 + job.m4 * job.m4
    cdef double q, along2, along4, across, gap, node, weight, cosine
    cdef int k, a, b, channel = job.channel

    for k in range(n):
        mean[k] = 0
        p3[k] = momentum(K2[k] + spare, job.m3)
        span[k] = overlap(p1, p2[k], p3[k], p4)
        if channel == S:
            energy[k], lowest[k] = E1 + m2 + K2[k], max(fabs(p1 - p2[k]), fabs(p3[k] - p4))
        elif channel == T:
            energy[k], lowest[k] = E4 - m2 - K2[k], max(fabs(p1 - p3[k]), fabs(p2[k] - p4))
        else:
            energy[k], lowest[k] = E1 - E4, max(fabs(p1 - p4), fabs(p2[k] - p3[k]))

    for a in range(job.order):
        node, weight = job.nodes[a], job.weights[a] / max(job.angles, 1)
        for k in range(n):
            q = lowest[k] + node * span[k]
            invariants[channel][k] = (energy[k] - q) * (energy[k] + q)
        if job.angles:
            for k in range(n):
                q = lowest[k] + node * span[k]
                along4 = ((p1 - p4) * (p1 + p4) - q * q) / (2 * q)
                along2 = ((p3[k] - p2[k]) * (p3[k] + p2[k]) - q * q) / (2 * q)
                across = (p4 * p4 - along4 * along4) * (p2[k] * p2[k] - along2 * along2)
                gap = E4 - m2 - K2[k]
                t_middle[k] = gap * gap - p2[k] * p2[k] - p4 * p4 + 2 * along2 * along4
                t_swing[k] = 2 * sqrt(max(across, 0.0))
        for b in range(max(job.angles, 1)):
            if job.angles:
                cosine = job.cosines[b]
                for k in range(n):
                    invariants[<int>T][k] = t_middle[k] + cosine * t_swing[k]
                    invariants[<int>S][k] = total - invariants[<int>T][k] - invariants[<int>U][k]
            evaluate(job, &invariants[0][0], n, stack)
            for k in range(n):
                mean[k] += weight * stack[k]


cdef vectorised evaluate(Integral* job, const double* invariants, int n, double* stack) noexcept nogil:
    """Run the program on a block of points. The result is the first block of the stack."""
    cdef double* x
    cdef const double* y
    cdef double number
    cdef int step, operation, k, depth = 0
    for step in range(job.length):
        operation, number = <int>job.program[2 * step], job.program[2 * step + 1]
        depth += (operation <= NUMBER) - (operation >= ADD)
        x = stack + (depth - 1) * BLOCK
        y = invariants + operation * BLOCK if operation < NUMBER else x + <int>BLOCK
        if operation < NUMBER:
            for k in range(n):
                x[k] = y[k]
        elif operation == NUMBER:
            for k in range(n):
                x[k] = number
        elif operation == SQUARE:
            for k in range(n):
                x[k] *= x[k]
        elif operation == ADD:
            for k in range(n):
                x[k] += y[k]
        elif operation == SUBTRACT:
            for k in range(n):
                x[k] -= y[k]
        elif operation == MULTIPLY:
            for k in range(n):
                x[k] *= y[k]
        elif operation == DIVIDE:
            for k in range(n):
                x[k] /= y[k]
        else:
            for k in range(n):
                x[k] = pow(x[k], y[k]) if operation == POWER else function(operation, x[k])


cdef inline double function(int operation, double x) noexcept nogil:
    if operation == NEG:
        return -x
    if operation == SQRT:
        return sqrt(x)
    if operation == EXP:
        return exp(x)
    return log(x) if operation == LOG else fabs(x)
