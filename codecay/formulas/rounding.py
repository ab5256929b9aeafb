"""Formulas evaluated as in exact arithmetic: in doubles with a bound on the error, and with more digits
where that bound is too large. A number in a formula stands for its shortest decimal, so 0.1 + 0.2 is 0.3.
"""

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from codecay.formulas.formula import OPERATORS, Formula, Operation
from codecay.formulas.functions import Function

Bounded = tuple[Any, Any]
"""Values, and bounds on their errors. A bound that is not a finite number says nothing."""

_EPSILON = 2.0**-53
_ARGUMENT = 1e-11  # the error of an argument that a function without a `ball` form is trusted with
_BITS = 640, 4096  # the first is enough for a double pole that cancels at 1e-50 GeV above threshold
_ZERO = 1e-290
_POWER = Function(OPERATORS["^"], math.pow, OPERATORS["^"])
_PRECISION = threading.Lock()  # python-flint has one for all threads


class Program:
    """Formulas as one list of steps, in which equal parts are worked out once."""

    def __init__(self, formulas: Sequence[Formula] = ()) -> None:
        self._steps: list[tuple[Any, tuple[int, ...]]] = []  # a leaf, an operator's name or a Function
        self._places: dict[object, int] = {}
        self._compiled: dict[int, tuple[int, Operation]] = {}  # holding a node keeps its id unique
        self._constants: dict[int, Bounded] = {}
        self._outputs = list(map(self._compile, formulas))

    def include(self, formula: Formula) -> int:
        """Its place among the results, which equal formulas share."""
        if (place := self._compile(formula)) not in self._outputs:
            self._outputs.append(place)
        return self._outputs.index(place)

    def _add(self, step: Any, *operands: int) -> int:
        key = id(step) if isinstance(step, Function) else step, operands
        if key in self._places:
            return self._places[key]
        self._places[key] = place = len(self._steps)
        self._steps.append((step, operands))
        if isinstance(step, float):
            self._constants[place] = step, 0.0 if step.is_integer() and abs(step) < 2**53 else _ulp(step)
        elif operands and self._constants.keys() >= set(operands):
            try:
                self._constants[place] = _bounded(step, [self._constants[k] for k in operands], False)
            except (ArithmeticError, ValueError):
                self._constants[place] = math.nan, math.nan
        return place

    def _compile(self, node: Formula) -> int:
        if not isinstance(node, Operation):
            return self._add(node if isinstance(node, str) else float(node))
        if id(node) not in self._compiled:
            operands, last = list(map(self._compile, node.operands)), node.operands[-1]
            if node.name != "^":
                place = self._add(node.function or node.name, *operands)
            elif isinstance(last, float) and last.is_integer() and 0 < abs(last) < 1024:
                place = self._power(operands[0], int(last))
            else:
                place = self._add(_POWER, *operands)
            self._compiled[id(node)] = place, node
        return self._compiled[id(node)][0]

    def _power(self, base: int, exponent: int) -> int:
        """By products, which are quicker, and defined for a ball around zero."""
        if exponent < 0:
            return self._add("/", self._add(1.0), self._power(base, -exponent))
        if exponent == 1:
            return base
        half = self._power(base, exponent // 2)
        square = self._add("*", half, half)
        return self._add("*", square, base) if exponent % 2 else square

    def constants(self) -> list[Bounded]:
        """For formulas without variables. It needs no NumPy."""
        return [self._constants[place] for place in self._outputs]

    def values(self, inputs: Mapping[str, Any]) -> list[Any]:
        """In doubles, with no bounds."""
        import numpy as np

        done: list[Any] = []
        with np.errstate(all="ignore"):
            for place, (step, operands) in enumerate(self._steps):
                if place in self._constants:
                    done.append(np.float64(self._constants[place][0]))
                elif operands:
                    function = step.array if isinstance(step, Function) else OPERATORS[step]
                    done.append(function(*[done[k] for k in operands]))
                else:
                    done.append(inputs[step])
        return [done[place] for place in self._outputs]

    def doubles(self, inputs: Mapping[str, Bounded], calls: dict[int, Any] | None = None) -> list[Bounded]:
        """`calls` is given the results of the functions that have only doubles, for `balls` to use again."""
        import numpy as np

        done: list[Bounded] = []
        with np.errstate(all="ignore"):
            for place, (step, operands) in enumerate(self._steps):
                if place in self._constants:
                    done.append(self._constants[place])
                else:
                    done.append(
                        _bounded(step, [done[k] for k in operands], True) if operands else inputs[step]
                    )
                    if calls is not None and isinstance(step, Function) and not step.ball:
                        calls[place] = np.where(np.isfinite(done[-1][1]), done[-1][0], np.nan)
        return [done[place] for place in self._outputs]

    def balls(self, inputs: Mapping[str, Any], calls: Mapping[int, Any] | None = None) -> list[Any]:
        """On arrays of python-flint's balls, within `resolved`."""
        import numpy as np
        from flint import arb

        done: list[Any] = []
        for place, (step, operands) in enumerate(self._steps):
            arguments = [done[k] for k in operands]
            if not operands:
                done.append(inputs[step] if isinstance(step, str) else np.array([arb(repr(step))], object))
            elif isinstance(step, str):
                done.append(OPERATORS[step](*arguments))
            elif step.ball:
                done.append(np.frompyfunc(step.ball, len(arguments), 1)(*arguments))
            elif calls and place in calls and not np.isnan(calls[place]).any():
                done.append(as_balls(calls[place]))
            else:
                done.append(as_balls(step.array(*map(_as_doubles, arguments))))
        return [done[place] for place in self._outputs]


def _ulp(value: Any) -> Any:
    return _EPSILON * abs(value)


def _bounded(step: str | Function, operands: list[Bounded], arrays: bool) -> Bounded:
    """One step of a running error analysis."""
    (a, da), (b, db) = operands[0], operands[-1]
    if isinstance(step, Function):
        function, values = step.array if arrays else step, [value for value, _ in operands]
        value = function(*values)
        error = 2 * _ulp(value)
        for k, (x, dx) in enumerate(operands):
            if not step.ball:  # it may be slow, so it is called once
                error = error / (dx <= _ARGUMENT * abs(x))
            elif not (isinstance(dx, float) and dx == 0):
                for moved in x - 2 * dx, x + 2 * dx:
                    error = error + abs(function(*values[:k], moved, *values[k + 1 :]) - value) / 2
        return value, error
    if step == "neg":
        return -a, da
    if step == "/":
        if arrays and isinstance(b, float):  # Python's own would raise
            import numpy as np

            b = np.float64(b)
        value, margin = a / b, abs(b) - db
        size = abs(value)
        return value, (da + size * db) / (margin * (margin > 0) + 0.0) + _EPSILON * size
    value = OPERATORS[step](a, b)
    return value, _ulp(value) + ((abs(a) + da) * db + abs(b) * da if step == "*" else da + db)


def uncertain(value: Any, error: Any, tolerance: float, allowance: Any = 0.0) -> Any:
    """For arrays: where the error may be more than this share of the value, plus the allowance."""
    return ~((error <= tolerance * abs(value) + allowance) & (abs(value) < math.inf))


def as_balls(values: Any) -> Any:
    import numpy as np
    from flint import arb

    return np.frompyfunc(arb, 1, 1)(np.atleast_1d(values))


def _as_doubles(balls: Any, allowance: Any = 0.0) -> Any:
    """NaN for a ball that is too wide, and 0 for a narrow one around zero."""
    import numpy as np
    from flint import arb

    value, radius = balls.astype(float), np.frompyfunc(arb.rad, 1, 1)(balls).astype(float)
    narrow = radius <= _ulp(value) + allowance + _ZERO
    return np.where(narrow, np.where(radius < abs(value), value, 0.0), np.nan)


@contextmanager
def _working_with(bits: int) -> Iterator[None]:
    import numpy as np
    from flint import ctx

    with _PRECISION, ctx.workprec(bits), np.errstate(all="ignore"):
        yield


def resolved(balls_at: Callable[[Any], Sequence[Any]], count: int, allowance: Any = 0.0) -> Any:
    """Doubles for each formula and point, from their balls at chosen points. NaN where undefined."""
    import numpy as np

    allowance, points = np.broadcast_to(allowance, count), np.arange(count)
    found = None
    for bits in _BITS:
        with _working_with(bits):
            values = np.array([_as_doubles(balls, allowance[points]) for balls in balls_at(points)])
        found = values if found is None else found
        found[:, points] = values
        if not (points := points[np.isnan(values).any(axis=0)]).size:
            break
    return found


def precisely(formula: Formula, values: Mapping[str, Any], tolerance: float = 1e-9) -> Any:
    """As `evaluate`, but right to this tolerance however the formula cancels. The values count as exact."""
    import numpy as np

    program = Program([formula])
    size = np.broadcast_shapes(*map(np.shape, values.values()))
    flat = {name: np.broadcast_to(np.asarray(x, float), size).ravel() for name, x in values.items()}
    (bounded,) = program.doubles({name: (x, 0.0) for name, x in flat.items()})
    value, error = (np.array(np.broadcast_to(x, math.prod(size))) for x in bounded)
    if (unsure := np.flatnonzero(uncertain(value, error, tolerance))).size:
        (value[unsure],) = resolved(
            lambda points: program.balls({name: as_balls(x[unsure[points]]) for name, x in flat.items()}),
            unsure.size,
        )
    return value.reshape(size)
