"""The paper's collision term: a double sum over a subset of the grid points of legs 1 and 2."""

import numpy as np

from cython.parallel cimport prange
from libc.math cimport log
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from codecay.solvers.paper.w cimport kinetic, momentum, overlap, phase_space, vectorised

cdef enum:
    LANES = 8  # inner sums are padded to a multiple of this, so that no scalar loop is left over
    BLOCK = 80
    LONGEST_AXIS = 4000
    MOST_POINTS = 2000

cdef double NEGLIGIBLE = 1e-11  # of the largest f3

cdef extern from *:
    # Adding this to a double leaves the nearest integer in its last bits, with any vector instructions.
    const double ROUND "6755399441055744.0"
    # Only what is inlined gets its caller's vector instructions.
    ctypedef void inlined "__attribute__((always_inline)) void"

cdef struct Leg:
    int n
    double mass, dp
    const double* f
    double* p
    double* K
    double* weight  # p / E, and below the table's first node the slope of W to zero
    double* within  # where p lies in its cell of the table, from 0 to 1
    int* cell

cdef struct Job:
    Leg one, two, three, four
    Leg packed  # every node of leg 2, then every second, every third...: a subset is then contiguous
    int* offset  # of each stride in `packed`
    double* lines  # (intercept, slope) of f3 against p3, or of ln f3 against K3, in each interval
    double* ceiling  # the largest f2 at or above each node
    double f3_faint, K3_faint  # f3 is negligible above this energy
    const float* table
    int axis, points
    bint logarithmic

cdef struct Row:  # the inner sum at node j of leg 1, over a range of `packed`
    int j, stride, start, stop
    double spare  # K3 - K2


def collide(legs, const float[:, :, ::1] table, const double[::1] axis, int points, bint logarithmic):
    """(gain, rate) on the grid of leg 4, whose collision term is gain - rate f4.

    Each of the four legs is (mass, dp, f), with f at the momenta 0, dp, 2 dp... `table` is W(p4, p1, p2) on
    `axis`; without one, W is the closed form for M2 = 1. Each sum takes about `points` nodes, less those
    whose f3, and whose f1 f2 / f4, are both below 1e-11 of the largest f3.
    """
    cdef Job job
    cdef list owned = []
    if not 1 <= points <= MOST_POINTS:
        raise ValueError("Too many or too few points.")
    job.points, job.logarithmic, job.table, job.axis = points, logarithmic, NULL, 0
    if table is not None:
        job.table, job.axis = &table[0, 0, 0], axis.shape[0]
        if not 2 <= table.shape[0] == table.shape[1] == table.shape[2] == job.axis <= LONGEST_AXIS:
            raise ValueError("The table does not match its axis.")
    job.one, job.two = new_leg(legs[0], owned), new_leg(legs[1], owned)
    job.three, job.four = new_leg(legs[2], owned), new_leg(legs[3], owned)
    if table is not None:
        locate(&job.one, axis)
        locate(&job.two, axis)
        locate(&job.four, axis)
    pack(&job, owned)
    fit_lines(&job, owned)
    find_tails(&job, owned)

    result = np.empty((2, job.four.n))
    cdef double[:, ::1] out = result
    cdef int i
    for i in prange(job.four.n, nogil=True, schedule="dynamic", chunksize=16):
        sum_node(&job, i, &out[0, i], &out[1, i])
    return result[0], result[1]


cdef double* doubles(Py_ssize_t n, list owned) except NULL:
    cdef double[::1] array = np.zeros(n)
    owned.append(array)
    return &array[0]


cdef Leg blank_leg(int n, list owned):
    cdef Leg leg
    leg.n = n
    leg.p = doubles(5 * n, owned)
    leg.K, leg.weight, leg.within = leg.p + n, leg.p + 2 * n, leg.p + 3 * n
    leg.cell = <int*>(leg.p + 4 * n)
    return leg


cdef Leg new_leg(source, list owned):
    cdef const double[::1] f = source[2]
    if f.shape[0] < 2:
        raise ValueError("A grid needs two nodes.")
    cdef Leg leg = blank_leg(f.shape[0], owned)
    leg.mass, leg.dp, leg.f = source[0], source[1], &f[0]
    cdef int k
    for k in range(1, leg.n):
        leg.p[k] = k * leg.dp
        leg.K[k] = kinetic(leg.p[k], leg.mass)
        leg.weight[k] = leg.p[k] / (leg.mass + leg.K[k])
    return leg


cdef locate(Leg* leg, const double[::1] axis):
    """Below the first node, W is even in p4 and odd in p1 and p2: there it is level, or falls to zero."""
    cdef int k, cell = 0, last = axis.shape[0] - 1
    if leg.p[leg.n - 1] > axis[last] * (1 + 1e-12):
        raise ValueError("A grid reaches beyond the table.")
    for k in range(leg.n):
        while cell < last - 1 and leg.p[k] > axis[cell + 1]:
            cell += 1
        leg.cell[k] = cell
        leg.within[k] = max(0.0, (leg.p[k] - axis[cell]) / (axis[cell + 1] - axis[cell]))
        leg.weight[k] *= min(1.0, leg.p[k] / axis[0])


cdef pack(Job* job, list owned):
    cdef int stride, k, node, size = 0, n = job.two.n, strides = stride_for(n, job.points) + 1
    job.offset = <int*>doubles(strides, owned)
    for stride in range(1, strides):
        job.offset[stride] = size
        size += (n - 1) // stride + LANES
    job.packed = blank_leg(size, owned)
    cdef double* f = doubles(size, owned)
    job.packed.f = f
    for stride in range(1, strides):
        for k in range((n - 1) // stride + LANES):
            node, size = min(k * stride, n - 1), job.offset[stride] + k
            job.packed.p[size], job.packed.K[size] = job.two.p[node], job.two.K[node]
            job.packed.cell[size], job.packed.within[size] = job.two.cell[node], job.two.within[node]
            if k * stride < n:
                job.packed.weight[size], f[size] = job.two.weight[node], job.two.f[node]


cdef fit_lines(Job* job, list owned):
    cdef int k, n = job.three.n
    cdef const double* x = job.three.K if job.logarithmic else job.three.p
    cdef double* line = doubles(2 * n, owned)
    job.lines = line
    for k in range(n):
        line[2 * k] = log(job.three.f[k] + 1e-300) if job.logarithmic else job.three.f[k]
    for k in range(n - 1):
        line[2 * k + 1] = (line[2 * k + 2] - line[2 * k]) / (x[k + 1] - x[k])
        line[2 * k] -= line[2 * k + 1] * x[k]


cdef find_tails(Job* job, list owned):
    cdef int k, last = job.three.n - 1
    job.f3_faint = 0
    for k in range(job.three.n):
        job.f3_faint = max(job.f3_faint, NEGLIGIBLE * job.three.f[k])
    while last > 0 and max(job.three.f[last], job.three.f[last - 1]) < job.f3_faint:
        last -= 1
    job.K3_faint = job.three.K[last]
    job.ceiling = doubles(job.two.n + 1, owned)
    for k in reversed(range(job.two.n)):
        job.ceiling[k] = max(job.two.f[k], job.ceiling[k + 1])


cdef inline int stride_for(int nodes, int points) noexcept nogil:
    return max(1, (nodes + points // 2) // points)


cdef inline int nodes_below(Job* job, double shift, double energy) noexcept nogil:
    """How many nodes of leg 1 have K1 + K2 <= energy, when p2 = p1 + shift or else zero."""
    cdef int middle, low = 0, high = job.one.n
    while low < high:
        middle = (low + high) // 2
        if job.one.K[middle] + kinetic(job.one.p[middle] + shift, job.two.mass) <= energy:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline uint64_t bits_of(double x) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &x, 8)
    return bits


cdef inline double exponential(double x) noexcept nogil:
    """exp to 1e-14 above -700, in a form that the compiler turns into vector instructions."""
    x = max(x, -700.0)
    cdef double shifted = x * 1.4426950408889634 + ROUND  # x / ln 2
    cdef double r = x - (shifted - ROUND) * 0.6931471805599453
    cdef double power, series = 1
    cdef uint64_t bits = (bits_of(shifted) + 1023) << 52
    cdef int order
    for order in range(11):
        series = 1 + series * r * (1.0 / (11 - order))
    memcpy(&power, &bits, 8)
    return series * power


cdef inline int nodes_up_to(Job* job, double K2) noexcept nogil:
    """The last node of leg 2 at or below this kinetic energy."""
    return <int>min(momentum(K2, job.two.mass) / job.two.dp, job.two.n - 1)


cdef int choose_rows(Job* job, int i, Row* rows, int* stride1) noexcept nogil:
    """The subset for node i: multiples of a stride, wherever a range begins, so that edges add no bias."""
    cdef double K3_top = job.three.K[job.three.n - 1]
    cdef double released = (job.one.mass + job.two.mass) - (job.three.mass + job.four.mass)
    cdef double least = job.four.K[i] - released  # of K1 + K2
    cdef double reach = job.four.p[i] + job.three.p[job.three.n - 1]  # the largest |p1 + p2|
    cdef int first = nodes_below(job, reach, least), end = nodes_below(job, -reach, least + K3_top)
    cdef int k, low, high, faint, length, count = 0, step = stride_for(end - first, job.points)
    cdef Row* row
    for k in range((first + step - 1) // step, (end + step - 1) // step):
        row = rows + count
        row.j = k * step
        row.spare = job.one.K[row.j] - least
        low, high = nodes_up_to(job, -row.spare) + 1, nodes_up_to(job, K3_top - row.spare)
        row.stride = stride_for(high - low + 1, job.points)
        faint = nodes_up_to(job, job.K3_faint - row.spare)
        if job.one.f[row.j] * job.ceiling[faint + 1] < job.f3_faint * job.four.f[i]:
            high = faint  # beyond it, both gain and loss are negligible
        row.start = (low + row.stride - 1) // row.stride
        length = high // row.stride + 1 - row.start
        row.start += job.offset[row.stride]
        row.stop = row.start + ((length + LANES - 1) & -LANES)
        count += length > 0
    stride1[0] = step
    return count


cdef vectorised sum_node(Job* job, int i, double* gain_out, double* rate_out) noexcept nogil:
    cdef Row rows[2 * MOST_POINTS + 2]
    cdef double W[LONGEST_AXIS]
    cdef double gain[BLOCK]
    cdef double rate[BLOCK]
    cdef double p4 = max(job.four.p[i], 1e-6 * job.four.dp)  # W has a limit at p4 = 0
    cdef int k, stride1, count = choose_rows(job, i, rows, &stride1)
    for k in range(BLOCK):
        gain[k] = rate[k] = 0
    for k in range(count):
        if job.table:
            blend(job, i, rows + k, W)
        while rows[k].start < rows[k].stop:
            add_block(job, p4, rows + k, W, gain, rate)
            rows[k].start += BLOCK

    cdef double weight = stride1 * job.one.dp * job.two.dp, all_gain = 0, all_rate = 0
    if not job.table:
        weight *= phase_space(p4, job.four.mass)
    for k in range(BLOCK):
        all_gain += gain[k]
        all_rate += rate[k]
    gain_out[0], rate_out[0] = weight * all_gain, weight * all_rate


cdef inline inlined add_block(
    Job* job, double p4, Row* row, const double* blended, double* gain, double* rate
) noexcept nogil:
    cdef double p3[BLOCK]
    cdef double interval[BLOCK]
    cdef double line[2 * BLOCK]
    cdef double ends[2 * BLOCK]
    cdef double W[BLOCK]
    cdef double f3[BLOCK]
    cdef Leg two = job.packed
    cdef double m3 = job.three.mass, K3_top = job.three.K[job.three.n - 1], per_dp3 = 1 / job.three.dp
    cdef double p1 = job.one.p[row.j], f1 = job.one.f[row.j], weight1 = job.one.weight[row.j] * row.stride
    cdef double weight, spare = row.spare
    cdef Py_ssize_t k, start = row.start, n = min(row.stop - start, <Py_ssize_t>BLOCK) & -LANES
    for k in range(n):
        p3[k] = momentum(min(two.K[start + k] + spare, K3_top), m3)
        interval[k] = (p3[k] * per_dp3 - 0.5) + ROUND
    if job.table:  # plain copies of pairs are faster than gathering each number
        for k in range(n):
            memcpy(ends + 2 * k, blended + two.cell[start + k], 16)
    for k in range(n):
        memcpy(line + 2 * k, job.lines + 2 * <uint32_t>bits_of(interval[k]), 16)
    if job.table:
        for k in range(n):
            W[k] = ends[2 * k] + two.within[start + k] * (ends[2 * k + 1] - ends[2 * k])
    else:
        for k in range(n):
            W[k] = overlap(p1, two.p[start + k], p3[k], p4)
    if job.logarithmic:
        for k in range(n):
            f3[k] = exponential(line[2 * k] + line[2 * k + 1] * min(two.K[start + k] + spare, K3_top))
    else:
        for k in range(n):
            f3[k] = line[2 * k] + line[2 * k + 1] * p3[k]
    for k in range(n):
        weight = W[k] * two.weight[start + k] * (weight1 if two.K[start + k] + spare <= K3_top else 0.0)
        gain[k] += weight * f1 * two.f[start + k]
        rate[k] += weight * f3[k]


cdef inline inlined blend(Job* job, int i, Row* row, double* W) noexcept nogil:
    """The table at (p4, p1), along its last axis: the first two steps of trilinear interpolation."""
    cdef Py_ssize_t k, n = job.axis, start = job.packed.cell[row.start]
    cdef Py_ssize_t count = min((job.packed.cell[row.stop - 1] + 2 - start + 15) & -16, n)  # whole vectors
    cdef const float* near = job.table + (job.four.cell[i] * n + job.one.cell[row.j]) * n
    cdef const float* far = near + n * n
    cdef float a = <float>job.four.within[i], b = <float>job.one.within[row.j]
    cdef float c = 1 - a, d = 1 - b
    start = min(start, n - count)
    for k in range(start, start + count):
        W[k] = c * (d * near[k] + b * near[n + k]) + a * (d * far[k] + b * far[n + k])
