"""Putting numbers into formulas, and taking the overall factor out of amplitudes."""

import math
import operator
from collections.abc import Callable, Mapping

from codecay.model.formula import Formula, Operation
from codecay.model.sector import Amplitude

_SCALAR: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "neg": operator.neg,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "abs": abs,
}


def _compute(name: str, *operands: float) -> float:
    try:
        return _SCALAR[name](*operands)
    except (ArithmeticError, ValueError):
        return math.nan


def substitute(formula: Formula, values: Mapping[str, float]) -> Formula:
    """With the values put in and all that is then known worked out. Undefined arithmetic gives NaN."""
    if isinstance(formula, str):
        return values.get(formula, formula)
    if not isinstance(formula, Operation):
        return formula
    operands = [substitute(operand, values) for operand in formula.operands]
    numbers = [operand for operand in operands if isinstance(operand, float)]
    if not all(map(math.isfinite, numbers)):
        return math.nan
    if len(numbers) == len(operands):
        return _compute(formula.name, *numbers)
    return Operation(formula.name, tuple(operands))


def _degrees(formula: Formula) -> dict[str, float]:
    """For each variable: d, if scaling it by any c > 0 scales the formula by c^d; otherwise NaN."""
    if not isinstance(formula, Operation):
        return {formula: 1.0} if isinstance(formula, str) else {}
    left, right = [*map(_degrees, formula.operands), {}][:2]
    return {name: _degree(formula, left.get(name, 0.0), right.get(name, 0.0)) for name in left | right}


def _degree(operation: Operation, left: float, right: float) -> float:
    match operation.name, operation.operands[-1]:
        case "+" | "-", _:
            return left if left == right else math.nan
        case "*", _:
            return left + right
        case "/", _:
            return left - right
        case "^", float(exponent):
            return left * exponent
        case "neg" | "abs", _:
            return left
        case "sqrt", _:
            return left / 2
    return 0.0 if left == right == 0 else math.nan


def couplings(formula: Formula, kinematic: frozenset[str]) -> dict[str, float]:
    """The parameters that only scale the formula, each with its power."""
    degrees = sorted(_degrees(formula).items())
    return {
        name: power for name, power in degrees if name not in kinematic and power and math.isfinite(power)
    }


def _split(formula: Formula) -> tuple[float, Formula]:
    """The magnitude of the constant factors, and what they multiply."""
    if isinstance(formula, float):
        return abs(formula), math.copysign(1.0, formula)
    if isinstance(formula, str):
        return 1.0, formula
    name, last = formula.name, formula.operands[-1]
    if name in ("*", "/"):
        (a, left), (b, right) = map(_split, formula.operands)
        if name == "*" and left == 1.0:
            return a * b, right
        return _compute(name, a, b), left if right == 1.0 else Operation(name, (left, right))
    if name == "neg" or (name == "^" and isinstance(last, float)):
        factor, base = _split(formula.operands[0])
        factor = _compute("^", factor, last) if name == "^" and isinstance(last, float) else factor
        return factor, Operation(name, (base, *formula.operands[1:]))
    return 1.0, formula


def factored(formula: Formula, powers: Mapping[str, float], values: Mapping[str, float]) -> Amplitude:
    """The amplitude for these values, given the `couplings` of the formula.

    Only the sign of a coupling enters the shape, which is therefore the same to the last bit for any size.
    """
    signs = {name: -1.0 if values[name] < 0 else 1.0 for name in powers}
    scale, shape = _split(substitute(formula, {**values, **signs}))
    for name, power in powers.items():
        scale *= _compute("^", abs(values[name]), power)
    if not math.isfinite(scale):
        raise ValueError("it is not finite for these parameters. Look for a division by zero or an overflow.")
    if shape == -1.0 and scale:
        raise ValueError(f"it is negative ({-scale:.6g}). Check its sign.")
    return Amplitude(scale, shape)


def renamed(formula: Formula, names: Mapping[str, str]) -> Formula:
    if isinstance(formula, Operation):
        return Operation(formula.name, tuple(renamed(operand, names) for operand in formula.operands))
    return names.get(formula, formula) if isinstance(formula, str) else formula
