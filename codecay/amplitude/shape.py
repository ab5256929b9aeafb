"""Amplitudes at points of the physical region, as exact arithmetic gives them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from codecay.errors import InputError
from codecay.formulas.formula import Formula, Operation, parts, replaced, variables
from codecay.formulas.rounding import Bounded, Program, as_balls, precisely, resolved, uncertain
from codecay.sector import Reaction, Sector, Species

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

LOWEST_EXCESS = 1e-50  # GeV, far below the kinetic energy of any relic today
POLE = 1e-100  # 1 -+ cos there: not 0, where a formula may be 0 / 0
TOLERANCE = 3e-9  # on the bound of a value's error
_OF_PARTS = 1e-12  # likewise for the parts that depend on the energy alone
_TYPED = 1e-14  # by which numbers that were rounded before they were typed may miss a threshold or a zero
_ANGLES = {"forward", "backward"}


def _op(name: str, *operands: Formula) -> Formula:
    if len(operands) == 2 or (len(operands) == 1 and name not in "+*"):
        return Operation(name, operands)
    return reduce(lambda left, right: Operation(name, (left, right)), operands)


def _invariants(masses: tuple[Formula, ...]) -> dict[str, Formula]:
    """In the `excess` of sqrt(s) over the higher threshold, `forward` = 1 - cos and `backward` = 1 + cos.

    The angle comes in both forms so that either pole is approached without cancellation.
    """
    m1, m2, *outgoing = masses
    before, after = _op("+", m1, m2), _op("+", *outgoing or [0.0])
    gap = 0.0 if outgoing in ([m1, m2], [m2, m1]) else _op("-", after, before)
    kinetic = _op("+", "excess", _op("max", gap, 0.0))
    root_s = _op("+", before, kinetic)
    s = _op("*", root_s, root_s)

    def flux(energy: Formula, a: Formula, b: Formula) -> Formula:  # 2 p sqrt(s)
        sums = (_op("+", energy, _op("*", 2.0, mass)) for mass in (a, b, _op("+", a, b)))
        return _op("sqrt", _op("*", energy, *sums))

    incoming = flux(kinetic, m1, m2)
    product = _op("+", _op("*", 2.0, m1, m2), _op("*", kinetic, _op("+", root_s, before)))  # 2 p1.p2
    found = {"s": s, "v_lab": _op("/", incoming, product)}
    if len(outgoing) != 2:
        return found
    out = flux(_op("+", "excess", _op("max", _op("neg", gap), 0.0)), *outgoing)
    slope = _op("/", _op("*", incoming, out), _op("*", 2.0, s))
    for name, (m3, m4), angle in ("t", outgoing, "forward"), ("u", outgoing[::-1], "backward"):
        # Its value at the near pole is the product of those at both poles, over that at the far one.
        d13, d24 = _squares(m1, m3), _squares(m2, m4)
        total, skew = (
            _op("+", *(_op("*", m, m) for m in masses)),
            _op("*", _squares(m1, m2), _squares(m3, m4)),
        )
        middle = _op("/", _op("+", _op("-", s, total), _op("/", skew, s)), 2.0)  # minus t at 90 degrees
        cross = _op("*", _squares(_op("*", m1, m4), _op("*", m2, m3)), _op("-", d13, d24))
        roots = _op("+", _op("*", d13, d24), _op("/", cross, s))
        pole = 0.0 if (m1, m2) == (m3, m4) else _op("neg", _op("/", roots, _op("+", middle, slope)))
        found[name] = _op("-", pole, _op("*", slope, angle))
    return found


@lru_cache(maxsize=64)
def _compiled(masses: tuple[Formula, ...]) -> tuple[dict[str, Formula], Program]:
    """Once for a reaction's checks, its warnings and its table."""
    found = _invariants(masses)
    return found, Program(list(found.values()))


def _squares(a: Formula, b: Formula) -> Formula:
    """a^2 - b^2."""
    return 0.0 if a == b else _op("*", _op("-", a, b), _op("+", a, b))


@dataclass(frozen=True)
class Shape:
    """An amplitude without its overall coupling. Four or five masses for M2, two for sigma_v."""

    label: str
    formula: Formula
    masses: tuple[float, ...]
    exact_masses: tuple[Formula, ...] = ()

    @classmethod
    def of(cls, sector: Sector, reaction: Reaction) -> "Shape":
        return cls.between(reaction.label, reaction.rate.shape, [sector.species[k] for k in reaction.legs])

    @classmethod
    def between(cls, label: str, formula: Formula, legs: list[Species]) -> "Shape":
        exact = tuple(leg.exact_mass or float(leg.mass) for leg in legs)
        return cls(label, formula, tuple(leg.mass for leg in legs), exact)

    @property
    def threshold(self) -> float:
        return max(sum(self.masses[:2]), sum(self.masses[2:]))

    @cached_property
    def isotropic(self) -> bool:
        return not variables(self.formula) & {"t", "u"}

    @property
    def invariants(self) -> dict[str, Formula]:
        """s, v_lab, t and u, in `excess`, `forward` and `backward`."""
        return self._kinematics[0]

    def point(self, excess: Any, forward: Any, backward: Any) -> dict[str, Array]:
        """The invariants as doubles."""
        inputs = {"excess": excess, "forward": forward, "backward": backward}
        values = self._kinematics[1].values({name: np.asarray(x, float) for name, x in inputs.items()})
        return dict(zip(self.invariants, values, strict=True))

    @cached_property
    def _kinematics(self) -> tuple[dict[str, Formula], Program]:
        return _compiled(self.exact_masses or tuple(map(float, self.masses)))

    @cached_property
    def split(self) -> "_Split":
        return _Split(replaced(self.formula, self.invariants))

    @cached_property
    def least_excess(self) -> float:
        """Not 0 if it is undefined just above the threshold, as by a rounded 4 m^2 under a root."""
        if not any(part.function or _is_root(part) for part in parts(self.formula)):
            return 0.0
        excess, one = np.array([LOWEST_EXCESS, _TYPED * self.threshold]), np.ones((2, 1))
        at_threshold, above = Sampler(self, excess, 0.0).unchecked(np.arange(2), one, one).ravel()
        return excess[1] if np.isnan(at_threshold) and np.isfinite(above) else 0.0

    def sample(self, excess: Any, forward: Any = 1.0, checked: bool = True) -> Array:
        """Values at sqrt(s) = threshold + excess and 1 - cos = forward. See `Sampler.values`."""
        excess, forward = np.broadcast_arrays(np.asarray(excess, float), np.asarray(forward, float))
        sampler, angle = Sampler(self, excess.ravel()), forward.reshape(-1, 1)
        values = sampler.values if checked else sampler.unchecked
        return values(np.arange(excess.size), angle, 2 - angle).reshape(excess.shape)


class _Split:
    """A formula as its parts that depend on the energy alone, and the whole in those and the angle."""

    def __init__(self, formula: Formula) -> None:
        self.parts = Program()
        self.names: list[str] = []
        self._angular: dict[int, tuple[bool, Operation]] = {}
        self.whole = Program([self._outer(formula)])

    def _turns(self, node: Formula) -> bool:
        if not isinstance(node, Operation):
            return node in _ANGLES
        if id(node) not in self._angular:
            self._angular[id(node)] = any(map(self._turns, node.operands)), node
        return self._angular[id(node)][0]

    def _outer(self, node: Formula) -> Formula:
        if isinstance(node, float) or (isinstance(node, str) and node in _ANGLES):
            return node
        if not self._turns(node):
            name = str(self.parts.include(node))
            self.names += [name] * (name not in self.names)
            return name
        assert isinstance(node, Operation)
        if node.name not in ("+", "-"):
            return node.on(map(self._outer, node.operands))
        # What cancels in a sum such as m^2 - u then does so in one part, and not at every angle.
        terms = list(self._terms(node, "+"))
        fixed = _sum([(sign, term) for sign, term in terms if not self._turns(term) and term != 0.0])
        turning = [(sign, self._outer(term)) for sign, term in terms if self._turns(term)]
        return _sum([("+", self._outer(fixed))] * (fixed != 0.0) + turning)

    def _terms(self, node: Formula, sign: str) -> Iterator[tuple[str, Formula]]:
        if isinstance(node, Operation) and node.name in ("+", "-") and self._turns(node):
            yield from self._terms(node.operands[0], sign)
            yield from self._terms(node.operands[1], "+" if sign == node.name else "-")
        else:
            yield sign, node


def _sum(terms: list[tuple[str, Formula]]) -> Formula:
    """Of terms with their signs, by halves, which keeps its tree shallow."""
    if len(terms) > 1:
        return _op("+", _sum(terms[: len(terms) // 2]), _sum(terms[len(terms) // 2 :]))
    return 0.0 if not terms else terms[0][1] if terms[0][0] == "+" else _op("neg", terms[0][1])


class Sampler:
    """A shape at fixed energies. Its methods take some of those by index, with a row of angles for each."""

    def __init__(self, shape: Shape, excess: Array, least: float | None = None) -> None:
        self.shape, self._split = shape, shape.split
        self.excess = excess + (shape.least_excess if least is None else least)
        self._calls: dict[int, Array] = {}
        both = np.empty((2, len(self._split.names), excess.size))
        for k, part in enumerate(self._split.parts.doubles({"excess": (self.excess, 0.0)}, self._calls)):
            both[0, k], both[1, k] = part
        self._values, self._errors = both
        unsure = uncertain(self._values, self._errors, TOLERANCE if shape.isotropic else _OF_PARTS)
        if (rows := np.flatnonzero(unsure.any(axis=0))).size:
            self._values[:, rows] = resolved(lambda points: self._balls(rows[points]), rows.size)
            self._errors[:, rows] = np.spacing(abs(self._values[:, rows])) * (self._values[:, rows] != 0)

    def _balls(self, rows: Indices) -> list[Any]:
        rows, back = np.unique(rows, return_inverse=True)
        calls = {place: values[rows] for place, values in self._calls.items()}
        balls = self._split.parts.balls({"excess": as_balls(self.excess[rows])}, calls)
        return [np.broadcast_to(part, rows.shape)[back] for part in balls]

    def rough(self, rows: Indices, forward: Array, backward: Array) -> Bounded:
        """In doubles alone."""
        values, errors = self._values[:, rows, None], self._errors[:, rows, None]
        inputs: dict[str, Bounded] = dict(
            zip(self._split.names, zip(values, errors, strict=True), strict=True)
        )
        angles = {"forward": (forward, 2e-16 * forward), "backward": (backward, 2e-16 * backward)}
        ((value, error),) = self._split.whole.doubles(inputs | angles)
        return np.broadcast_to(value, forward.shape), np.broadcast_to(error, forward.shape)

    def unchecked(self, rows: Indices, forward: Array, backward: Array, allowance: Any = 0.0) -> Array:
        """Right to TOLERANCE or within the allowance; NaN where undefined."""
        value, error = self.rough(rows, forward, backward)
        if not (unsure := uncertain(value, error, TOLERANCE, allowance)).any():
            return value
        row, ahead, behind = rows[unsure.nonzero()[0]], forward[unsure], backward[unsure]

        def balls(points: Indices) -> list[Any]:
            near = as_balls(np.minimum(ahead, behind)[points])
            far, first = 2 - near, ahead[points] < 1
            angles = {"forward": np.where(first, near, far), "backward": np.where(first, far, near)}
            return self._split.whole.balls(
                dict(zip(self._split.names, self._balls(row[points]), strict=True)) | angles
            )

        value = value.copy()
        (value[unsure],) = resolved(balls, row.size, np.broadcast_to(allowance, value.shape)[unsure])
        return value

    def values(self, rows: Indices, forward: Array, backward: Array, allowance: Any = 0.0) -> Array:
        """Raises InputError for one that is negative or not finite."""
        value = self.unchecked(rows, forward, backward, allowance)
        if (bad := ~((value >= -allowance) & (value < np.inf))).any():
            point = self.excess[rows[bad.nonzero()[0]]], forward[bad], backward[bad]
            # What rounding the invariants would hide may come from the rounding of the typed numbers.
            nudged = {name: (x, _TYPED * abs(x)) for name, x in self.shape.point(*point).items()}
            ((_, doubt),) = Program([self.shape.formula]).doubles(nudged)
            if (
                wrong := np.flatnonzero(~((value[bad] >= -doubt) & (value[bad] < 0) & (doubt < np.inf)))
            ).size:
                k = wrong[np.argmin(abs(np.log(point[0][wrong] / (self.shape.threshold or 1.0))))]
                refuse(self.shape, point[0][k], point[1][k], point[2][k], negative=value[bad][k] < 0)
        return np.maximum(value, 0.0)

    def at_poles(self, mean: Array, transport: Array) -> Array:
        """Forward and backward, given the means of M2 and M2 (1 - cos). Refuses if they do not converge."""
        forward = np.tile([POLE, 2.0], (self.excess.size, 1))
        values = self.values(
            np.arange(len(forward)), forward, forward[:, ::-1], TOLERANCE * transport[:, None]
        )
        for row, side in np.argwhere(values * POLE > TOLERANCE * mean[:, None] + 1e-280)[-1:]:
            refuse(self.shape, self.excess[row], 2.0 * side, 2.0 - 2 * side)
        return values


def _is_root(part: Operation) -> bool:
    exponent = part.operands[-1]
    return part.name == "sqrt" or (
        part.name == "^" and not (isinstance(exponent, float) and exponent % 1 == 0)
    )


def refuse(shape: Shape, excess: float, forward: float, backward: float, negative: bool = False) -> NoReturn:
    """Raise the InputError for an amplitude that is negative, or else not finite, at this point."""
    forward, backward = (round(angle, 30) for angle in (forward, backward))  # a pole is only approached
    shown = {"s"} | variables(shape.formula) | (set() if shape.isotropic else {"t", "u"})
    where = ", ".join(
        f"{name} = {value + 0.0:.6g}" + " GeV^2" * (name != "v_lab")
        for name, value in shape.point(excess, forward, backward).items()
        if name in shown
    )
    fault = "is negative" if negative else "is not finite"
    remedy = "Check its signs." if negative else "Check that each propagator has its mass and its width."
    point = {"excess": excess, "forward": forward, "backward": backward}
    for part in parts(shape.formula):
        if (
            _is_root(part)
            and not negative
            and precisely(replaced(part.operands[0], shape.invariants), point) < 0
        ):
            fault = "takes the root of a negative number"
            remedy = "If a channel is closed there, write the root as sqrt(max(0, ...))."
    raise InputError(
        f"process {shape.label}: the amplitude {fault} at {where}, in the physical region. {remedy}"
    )
