"""Backward differentiation of orders 1 to 5 with variable steps, for residual(t, y, dy/dt) = 0.

The stepper is ours because three things that it does are not on offer elsewhere: it calls compiled equations
without passing through Python, it keeps its history when the grid changes under it, and it filters its error
estimate, so that it steps over the transient that such a change leaves in the fast modes.
"""

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs, pow, sqrt
from libc.string cimport memcpy, memmove, memset

from codecay.numerics.bordered cimport Bordered

cdef enum:
    TOP_ORDER = 5
    KEPT = 7  # past states: enough to estimate the error at the top order
    ITERATIONS = 5

cdef double LONGEST_STEP = 0.5
cdef double SHORTEST_STEP = 1e-40
cdef double JUMP = 1e-12  # of the time: a step this short that still fails has met a jump in the equations
cdef double COLLAPSE = 1e-4  # of the last step: if such a one fails, that step ended off the slow manifold
cdef double ROUNDING = 1e-13  # of an unknown: what a step cannot be asked to beat
cdef double MIXING_GAIN = 5  # the most that mixing two iterates is trusted with, in case of a kink
cdef double SHRUNK = 1e-4  # an unknown that falls by this needs a new Jacobian: its old row would swamp it


cdef class System:
    """Equations for the stepper.

    `residual` and `jacobian` return nonzero for a state that they cannot evaluate. The second follows the
    first at the same state, whose result is `base`. Matrices are by columns.
    `scales` gives the positive size against which each component's error is judged. `clock` falls as the
    solution advances, and `project` puts a state back on the equations' invariants. `blocks` are ranges
    of the unknowns that hardly act on each other.
    """

    def __init__(self, int size):
        self.size, self.blocks, self.longest_step = size, [], INFINITY
        self.moved = np.empty(size)

    cdef int residual(self, double t, const double* y, const double* rate, double* out) noexcept:
        return 1

    cdef int jacobian(self, double t, const double* y, const double* rate, const double* base, double* by_y,
                      double* by_rate) noexcept:
        return 1

    cdef void scales(self, const double* y, double* out) noexcept:
        pass

    cdef double norm(self, const double* error, const double* scales) noexcept:
        """The root of the mean square. The last component counts in full, however many there are."""
        cdef double total = 0
        cdef int i, last = self.size - 1
        for i in range(self.size):
            total += (error[i] / scales[i])**2
        return sqrt(total / self.size + (error[last] / scales[last])**2)

    cdef double contrast(self, const double* error, const double* y, double least) noexcept:
        """The relative error of what the scales hide. A difference is at least that part of its terms."""
        return 0

    cdef bint begin(self, double step) noexcept:
        """A step this long, whose later states correct its first. True if it needs a new Jacobian."""
        return False

    cdef bint slackened(self) noexcept:
        """Whether the last residual's rates were far below the Jacobian's, which would hide its errors."""
        return False

    cdef void smooth(self, double* error, const double* scales) noexcept:
        """Take from an error what matters no more than one in a slaved mode."""

    cdef double clock(self, double t, const double* y) noexcept:
        return -t

    cdef void project(self, double* y) noexcept:
        pass

    cdef bint admits(self, const double* y) noexcept:
        """A long step can land on a branch that the equations themselves would leave at once."""
        return True

    cdef int difference(self, double t, const double* y, const double* rate, const double* base, int k,
                        double step, double* out) noexcept:
        """Column k of the Jacobian, from the residual `base` at y and the residual one step away."""
        cdef int i
        memcpy(&self.moved[0], y, self.size * sizeof(double))
        self.moved[k] += step
        if self.residual(t, &self.moved[0], rate, out):
            return 1
        step = self.moved[k] - y[k]
        for i in range(self.size):
            out[i] = (out[i] - base[i]) / step
        return 0

    def evaluate(self, double t, const double[::1] y, const double[::1] rate):
        """The residual, as an array."""
        cdef double[::1] out = np.empty(self.size)
        if self.residual(t, &y[0], &rate[0], &out[0]):
            raise ValueError("the equations are not defined at this state")
        return np.asarray(out)

    def derivatives(self, double t, const double[::1] y, const double[::1] rate):
        """The residual's derivatives by y and by dy/dt, as arrays."""
        cdef double[:, :, ::1] out = np.empty((2, self.size, self.size))
        cdef double[::1] base = self.evaluate(t, y, rate)
        if self.jacobian(t, &y[0], &rate[0], &base[0], &out[0, 0, 0], &out[1, 0, 0]):
            raise ValueError("the equations are not defined at this state")
        return np.asarray(out[0]).T, np.asarray(out[1]).T


class StepFailure(ArithmeticError):
    """The stepper cannot go on. Its arguments are the time and the reason."""


class OutOfSteps(ArithmeticError):
    """The stepper has taken the steps that it was allowed. Its argument is the time."""


@cython.final
cdef class Stepper:
    cdef System system
    cdef int n, known, order, steady, grace
    cdef long origin  # the steps before the last start
    cdef public double tolerance
    cdef double h, jacobian_time, factored_c
    cdef double age[KEPT]  # of each past state, counted back from t; absolute times would round
    cdef double[:, ::1] past, by_y, by_rate
    cdef double[:, ::1] earlier  # the change and the correction of the iteration before
    cdef bint sluggish  # whether the last step took many iterations
    cdef double[::1] y, change, rate, memory, scale, jacobian_scale, work, other, slow
    cdef Bordered factors
    cdef int[:, ::1] linked  # the column and row of each entry of `by_rate` that is not zero: it has few
    cdef int links
    # The filter rightly ignores errors in modes that are slaved to others, but output is interpolated in
    # them. So they are controlled too, to this multiple of the tolerance.
    cdef public double slaved_slack
    cdef public double slaved_residue  # likewise, what Newton's method may leave in them
    # A Jacobian from when a rate was far higher would make Newton's method look converged, so none grows old.
    cdef public double jacobian_life
    # New equations, or an unconverged step, may leave a transient too violent to step over. Up to steps of
    # this length, it is then followed only as well as Newton's method needs.
    cdef public double landing
    cdef bint settling
    cdef readonly double t
    cdef readonly long steps, rejections, evaluations, jacobians

    def __init__(self, System system, double t, y, double tolerance, double first_step):
        """`first_step` is taken twice without an error test, to land on the slow manifold."""
        self.t, self.tolerance, self.h = t, tolerance, first_step
        self.known = self.order = 1
        self.slaved_slack, self.jacobian_life = 30, 0.1
        self.take(system, np.array([y]))

    def recall(self, times, history):
        """Before any step: takes these states, the latest first, for its past, and keeps their pace."""
        self.known, self.order, self.origin = len(times), min(len(times) - 2, TOP_ORDER), -2
        for j in range(self.known):
            self.age[j] = self.t - times[j]
        np.asarray(self.past)[:self.known] = history
        self.h, self.grace = self.age[1], self.order + 2

    @property
    def history(self):
        """The states that the next step builds on, the latest first."""
        return np.array(self.past[:self.known])

    @property
    def times(self):
        """Of those states."""
        return np.array([self.t - self.age[j] for j in range(self.known)])

    def branch(self, System system, history):
        """A stepper that goes on from here with other equations, and `history` in their variables."""
        cdef Stepper other = Stepper.__new__(Stepper)
        other.t, other.h, other.age = self.t, self.h, self.age
        other.known, other.order, other.origin = self.known, self.order, self.origin
        other.tolerance, other.slaved_slack = self.tolerance, self.slaved_slack
        other.jacobian_life, other.jacobians = self.jacobian_life, self.jacobians
        other.steps, other.rejections, other.evaluations = self.steps, self.rejections, self.evaluations
        other.take(system, history)
        return other

    def release(self):
        """Lets go of the equations, which may hold large tables. Only `branch` can go on after that."""
        self.system = self.factors = None

    cdef take(self, System system, history):
        cdef int n = system.size
        self.system, self.n = system, n
        self.past = np.zeros((KEPT, n))
        np.asarray(self.past)[:self.known] = history
        self.by_y, self.by_rate = np.empty((2, n, n))
        self.y, self.change, self.rate, self.memory = np.empty((4, n))
        self.scale, self.work, self.other, self.slow = np.empty((4, n))
        self.jacobian_scale, self.earlier = np.zeros(n), np.empty((2, n))
        self.factors = Bordered(n, system.blocks)
        self.linked = np.empty((n * n, 2), dtype=np.intc)
        self.jacobian_time = -INFINITY
        self.grace = self.order + 2 if self.steps else 0
        self.steady = 0

    def advance(self, double t_end, double clock_end, long most_steps):
        """Step as near to `t_end` as whole steps go, or until the system's clock is below `clock_end`.

        Returns the times and the states reached.
        """
        cdef int count = 0
        cdef double[:, ::1] record = np.empty((64, self.n + 1))
        while self.system.clock(self.t, &self.past[0, 0]) > clock_end:
            if self.steps + self.rejections >= most_steps:
                raise OutOfSteps(self.t)
            if self.h < SHORTEST_STEP:
                raise StepFailure(self.t, "its step shrank to nothing")
            PyErr_CheckSignals()
            if self.t + self.h > t_end:
                if count:
                    break
                self.h = t_end - self.t
            if not self.attempt():
                self.rejections += 1
                if self.h < self.landing and (self.grace > 0 or self.h < COLLAPSE * self.age[1]):
                    self.settling = True
                    self.restart()
                continue
            self.h = min(self.h, self.system.longest_step)
            if count == record.shape[0]:
                record = np.concatenate([record, record])
            record[count, 0] = self.t
            memcpy(&record[count, 1], &self.past[0, 0], self.n * sizeof(double))
            count += 1
        reached = np.asarray(record)[:count]
        return reached[:, 0], reached[:, 1:]

    cdef bint attempt(self) noexcept:
        cdef double c = self.prepare(), error
        cdef bint fresh = not fabs(self.t + self.h - self.jacobian_time) < self.jacobian_life
        cdef int i
        fresh, self.sluggish = fresh or self.sluggish, False
        for i in range(self.n):
            fresh |= self.scale[i] < SHRUNK * self.jacobian_scale[i]
        cdef bint solved = self.newton(c, fresh) or not fresh and self.newton(c, True)
        if not (solved and self.polish(c) and self.system.admits(&self.y[0])):
            self.h *= 0.25
            self.steady = 0
            self.jacobian_time = -INFINITY
            return False
        if self.steps < self.origin + 2:
            self.accept()
            self.known = self.steps - self.origin  # forget the start, which may be off the slow manifold
            self.settling &= self.h < self.landing
            if self.settling:
                self.h = min(4 * self.h, self.landing)
                self.restart()
            return True
        error = self.error(self.order)
        if not error <= 1:
            if self.h < JUMP * self.t:  # start afresh across it
                self.restart()
            else:
                self.choose(error, False)
            return False
        c = self.h
        self.steady += 1
        self.choose(error, True)
        self.h, c = c, self.h
        self.accept()
        self.h = c
        return True

    cdef void restart(self) noexcept:
        self.origin, self.known, self.order = self.steps, 1, 1

    cdef void accept(self) noexcept:
        cdef int j
        self.system.project(&self.y[0])
        memmove(&self.past[1, 0], &self.past[0, 0], (KEPT - 1) * self.n * sizeof(double))
        memcpy(&self.past[0, 0], &self.y[0], self.n * sizeof(double))
        for j in range(KEPT - 1, 0, -1):
            self.age[j] = self.age[j - 1] + self.h
        self.t += self.h
        self.known = min(self.known + 1, KEPT)
        self.steps += 1
        self.grace -= 1

    cdef void choose(self, double error, bint passed) noexcept:
        """The next order and step: those that promise the longest step."""
        cdef int order = self.order, k
        cdef double gain = 0.85 * pow(error + 1e-12, -1.0 / (order + 1)), rival, other
        if not passed or self.steady > order:
            for k in range(order - 1, order + 2 * passed, 2):
                if 1 <= k <= TOP_ORDER and k < self.known:
                    other = self.error(k)
                    rival = 0.8 * pow(other + 1e-12, -1.0 / (k + 1))
                    # Differences that do not fall with the order are an oscillation at the stability limit.
                    if 2 <= k < order and other < 2 * error:
                        gain, self.order = rival, k
                        break
                    if rival > gain:
                        gain, self.order = rival, k
        if not passed:
            gain = min(gain, 0.8) if gain > 0.1 else 0.1
        elif self.grace <= 0 and gain > 1.2 and (self.steady > order or self.steady > 1 and gain > 2):
            gain = min(gain, 4 if self.order < 3 else 2)
        elif gain > 0.9 and self.order == order:
            return
        else:
            gain = min(gain, 1)
        self.h = min(self.h * gain, LONGEST_STEP)
        self.steady = 0

    cdef double weight(self, int j, int points) noexcept:
        """Of past state j, in the extrapolation of the latest `points` states to the step's end."""
        cdef double value = 1
        cdef int m
        for m in range(points):
            if m != j:
                value *= (self.h + self.age[m]) / (self.age[m] - self.age[j])
        return value

    cdef void combine(self, double* weights, int points, double* out) noexcept:
        """A sum of differences from the latest state, which rounds less than one of states."""
        cdef int i, j
        for i in range(self.n):
            out[i] = 0
        for j in range(1, points):
            for i in range(self.n):
                out[i] += weights[j] * (self.past[j, i] - self.past[0, i])

    cdef void extrapolate(self, int points, double* out) noexcept:
        cdef double weights[KEPT]
        cdef int j
        for j in range(points):
            weights[j] = self.weight(j, points)
        self.combine(weights, points, out)

    cdef double leading(self, int order) noexcept:
        cdef double c = 0
        cdef int j
        for j in range(order):
            c += 1 / (self.h + self.age[j])
        return c

    cdef double prepare(self) noexcept:
        """The formula dy/dt = c (y - latest state) + memory; returns c."""
        cdef double weights[KEPT]
        cdef int j
        for j in range(self.order):
            weights[j] = -self.weight(j, self.order) / (self.h + self.age[j])
        self.combine(weights, self.order, &self.memory[0])
        return self.leading(self.order)

    cdef bint newton(self, double c, bint fresh) noexcept:
        cdef int i, iteration
        cdef bint stale
        cdef double t = self.t + self.h, size, last = 0, ratio = 0
        # The change is kept: what a vast species loses may be below its rounding, and yet heat the rest.
        self.extrapolate(min(self.order + 1, self.known), &self.change[0])
        for i in range(self.n):
            self.y[i] = self.past[0, i] + self.change[i]
        self.rescale()
        fresh |= self.system.begin(self.h)
        for iteration in range(ITERATIONS):
            for i in range(self.n):
                self.rate[i] = c * self.change[i] + self.memory[i]
            if not (self.differentiate(t) if iteration == 0 and fresh else self.evaluate()):
                return False
            # A species that starts absent has no scale to balance the matrix by, until it has been iterated.
            stale = self.steps == self.origin or not fabs(c - self.factored_c) <= 0.1 * c * (self.n > 24)
            if stale and not self.factorise(c) or not fresh and self.system.slackened():
                return False
            self.correct()
            size = self.norm(&self.work[0])
            if size < 1e-3 and fresh:
                return True
            if iteration and size < 0.01:
                return True
            # The first correction can spoil a far tail, which the second then just puts back.
            if iteration > 1 or iteration and not 0.9 * last < size < 1.1 * last:
                if not size < 0.9 * last and self.steps >= self.origin + 2:
                    return False
                ratio = size / last if fresh else max(ratio, size / last)
                if not fresh and ratio < 0.9:
                    size = max(self.accelerate(), size / MIXING_GAIN)
                if ratio < 0.9 and self.settled(size, max(ratio, 0.05) / (1 - ratio)):
                    self.sluggish = iteration > 2
                    return True
            else:
                self.earlier[0, :], self.earlier[1, :] = self.change, self.work
            last = size
        return False

    cdef double accelerate(self) noexcept:
        """Anderson's mixing of the last two iterates. Returns the size of its correction, which is in `work`.

        An old Jacobian errs mostly by one factor, since the rates have fallen together.
        """
        cdef double along = 0, square = 1e-300, gap, part, change, work
        cdef int i
        for i in range(self.n):
            gap = (self.work[i] - self.earlier[1, i]) / self.scale[i]
            along, square = along + gap * self.work[i] / self.scale[i], square + gap * gap
        part = min(max(along / square, -MIXING_GAIN), 1)
        for i in range(self.n):
            change, work = self.change[i], self.work[i]
            self.change[i] -= part * (change - self.earlier[0, i])
            self.work[i] -= part * (work - self.earlier[1, i])
            self.earlier[0, i], self.earlier[1, i] = change, work
            self.y[i] = self.past[0, i] + self.change[i]
        return self.norm(&self.work[0])

    cdef bint evaluate(self) noexcept:
        self.evaluations += 1
        return not self.system.residual(self.t + self.h, &self.y[0], &self.rate[0], &self.work[0])

    cdef void correct(self) noexcept:
        """One of Newton's steps, from the residual in `work`. It is left there."""
        cdef int i
        self.factors.solve(&self.work[0])
        for i in range(self.n):
            self.change[i] -= self.work[i]
            self.y[i] = self.past[0, i] + self.change[i]
        self.rescale()

    cdef bint polish(self, double c) noexcept:
        """More of them, until the system's `contrast` settles or only its rounding is left."""
        cdef double size, last = INFINITY
        cdef int i
        for _ in range(2 * ITERATIONS):
            size = self.system.contrast(&self.work[0], &self.y[0], ROUNDING / self.tolerance)
            if not self.tolerance < size < 0.9 * last:
                break
            for i in range(self.n):
                self.rate[i] = c * self.change[i] + self.memory[i]
            if not self.evaluate():
                return False
            self.correct()
            last = size
        return True

    cdef bint settled(self, double size, double left) noexcept:
        """Whether what is `left` of the last correction is small beside the errors of a step."""
        return size * left < 0.1 or (
            size * left < self.slaved_residue and self.filtered(&self.work[0]) * left < 0.1)

    cdef bint differentiate(self, double t) noexcept:
        cdef int i, j
        self.jacobians += 1
        self.jacobian_time, self.factored_c, self.links = t, 0, 0
        memcpy(&self.jacobian_scale[0], &self.scale[0], self.n * sizeof(double))
        if not self.evaluate() or self.system.jacobian(
                t, &self.y[0], &self.rate[0], &self.work[0], &self.by_y[0, 0], &self.by_rate[0, 0]):
            return False
        for j in range(self.n):
            for i in range(self.n):
                if self.by_rate[j, i]:
                    self.linked[self.links, 0], self.linked[self.links, 1] = j, i
                    self.links += 1
        return True

    cdef bint factorise(self, double c) noexcept:
        cdef bint regular = self.factors.factorise(&self.by_y[0, 0], c, &self.by_rate[0, 0], &self.scale[0])
        self.factored_c = c * regular
        return regular

    cdef void rescale(self) noexcept:
        cdef int i
        for i in range(self.n):
            self.other[i] = max(fabs(self.y[i]), fabs(self.past[0, i]))
        self.system.scales(&self.other[0], &self.scale[0])

    cdef double norm(self, const double* vector) noexcept:
        return self.system.norm(vector, &self.scale[0]) / self.tolerance

    cdef double error(self, int order) noexcept:
        """The local error that this order would have made, in units of the tolerance."""
        cdef int i
        cdef double constant = 1 / (self.leading(order) * (self.h + self.age[order])), raw
        self.extrapolate(order + 1, &self.other[0])
        for i in range(self.n):
            self.other[i] = constant * (self.y[i] - self.past[0, i] - self.other[i])
        # For a while, the history's fast modes are still those of the equations before.
        raw = 0 if self.grace > 0 else self.norm(&self.other[0])
        raw = max(raw, self.filtered(&self.other[0]))
        self.system.smooth(&self.slow[0], &self.scale[0])
        return max(self.norm(&self.slow[0]), raw / min(self.slaved_slack, 0.02 / self.tolerance))

    cdef double filtered(self, const double* error) noexcept:
        """The norm of what a step leaves of an error, which is kept in `slow`."""
        cdef int i, j, k
        memset(&self.slow[0], 0, self.n * sizeof(double))
        for k in range(self.links):
            j, i = self.linked[k, 0], self.linked[k, 1]
            self.slow[i] += self.factored_c * self.by_rate[j, i] * error[j]
        self.factors.solve(&self.slow[0])
        return self.norm(&self.slow[0])
