"""Taking the overall factor out of a rate, and its dependence on T."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from codecay.config import limits
from codecay.formulas.algebra import compute, constant, substitute, unrounded
from codecay.formulas.formula import Formula, Operation, variables
from codecay.sector import Rate, Species


def _degrees(formula: Formula) -> dict[str, float]:
    """For each variable: d, if scaling it by any c > 0 scales the formula by c^d; otherwise NaN."""
    if not isinstance(formula, Operation):
        return {formula: 1.0} if isinstance(formula, str) else {}
    if len(formula.operands) > 2:
        return dict.fromkeys(variables(formula), math.nan)
    left, right = [*map(_degrees, formula.operands), {}][:2]
    return {name: _degree(formula, left.get(name, 0.0), right.get(name, 0.0)) for name in left | right}


def _degree(operation: Operation, left: float, right: float) -> float:
    match operation.name, operation.operands[-1]:
        case "+" | "-" | "min" | "max", _:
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


@lru_cache(maxsize=limits.REMEMBERED)
def couplings(formula: Formula, kinematic: frozenset[str]) -> Mapping[str, float]:
    """The parameters that only scale the formula, each with its power."""
    degrees = sorted(_degrees(formula).items())
    return {
        name: power for name, power in degrees if name not in kinematic and power and math.isfinite(power)
    }


def _split(formula: Formula) -> tuple[float, Formula]:
    """The magnitude of the constant factors, and what they multiply."""
    if not variables(formula):
        value = constant(formula)
        return abs(value), math.copysign(1.0, value)
    if not isinstance(formula, Operation):
        return 1.0, formula
    name, last = formula.name, substitute(formula.operands[-1], {}) if formula.name == "^" else None
    if name in ("*", "/"):
        (a, left), (b, right) = map(_split, formula.operands)
        if name == "*" and left == 1.0:
            return a * b, right
        return compute(name, a, b), left if right == 1.0 else Operation(name, (left, right))
    if name == "neg" or (name == "^" and isinstance(last, float)):
        factor, base = _split(formula.operands[0])
        factor = compute("^", factor, last) if name == "^" and isinstance(last, float) else factor
        return factor, Operation(name, (base, *formula.operands[1:]))
    return 1.0, formula


def _times(name: str, left: Formula, right: Formula) -> Formula:
    if right == 1.0:
        return left
    return right if name == "*" and left == 1.0 else Operation(name, (left, right))


def _separated(formula: Formula, sums: bool) -> dict[Formula, Formula]:
    """As a sum of products: for each factor in T alone, the other factor, which keeps any T that is left.

    Without `sums` there is one term.
    """
    names = variables(formula)
    if "T" not in names:
        return {1.0: formula}
    if names == {"T"}:
        return {formula: 1.0}
    assert isinstance(formula, Operation)
    name, (first, *rest) = formula.name, (_separated(operand, sums) for operand in formula.operands)
    terms: list[tuple[Formula, Formula]] = []
    if name in ("+", "-", "neg") and (sums or not rest):
        last = rest[0] if rest else first
        signed = [(a, b if name == "+" else Operation("neg", (b,))) for a, b in last.items()]
        terms = [*first.items(), *signed] if rest else signed
    elif name in ("*", "/"):
        second = rest[0] if name == "*" or len(rest[0]) == 1 else {1.0: formula.operands[1]}
        terms = [
            (_times(name, a, c), _times(name, b, d)) for a, b in first.items() for c, d in second.items()
        ]
    elif name in ("^", "sqrt", "abs") and len(first) == 1 and not any(map(variables, formula.operands[1:])):
        ((a, b),) = first.items()
        terms = [
            (
                a if a == 1.0 else formula.on((a, *formula.operands[1:])),
                formula.on((b, *formula.operands[1:])),
            )
        ]
    if not 0 < len(terms) <= limits.THERMAL_TERMS:
        return {1.0: formula}
    merged: dict[Formula, Formula] = {}
    for thermal, other in terms:
        merged[thermal] = Operation("+", (merged[thermal], other)) if thermal in merged else other
    return merged


def factored(
    formula: Formula,
    powers: Mapping[str, float],
    values: Mapping[str, Formula],
    legs: tuple[Species, ...] = (),
) -> list[Rate]:
    """The terms of a rate that do not vanish for these values, given the `couplings` of the formula.

    Only the sign of a coupling enters the shape, which is therefore the same to the last bit for any size.
    Given the `legs`, factors in T are taken out, of each term of a sum or else of the whole, if that leaves
    none negative.
    """
    sizes = {name: constant(values[name]) for name in powers}
    signs = {name: -1.0 if size < 0 else 1.0 for name, size in sizes.items()}
    overall = math.prod(compute("^", abs(sizes[name]), power) for name, power in powers.items())
    given = frozenset((name, signs.get(name, values[name])) for name in variables(formula) & values.keys())
    rates = [replace(term, scale=term.scale * overall) for term in _terms(formula, given, legs)]
    for rate in rates:
        if not math.isfinite(rate.scale):
            raise ValueError(
                "it is not finite for these parameters. Look for a division by zero or an overflow."
            )
        if rate.scale and rate.shape == -1.0:
            raise ValueError(f"it is negative ({-rate.scale:.6g}). Check its sign.")
    return [rate for rate in rates if rate.scale]


@lru_cache(maxsize=limits.REMEMBERED)
def _terms(formula: Formula, given: frozenset[tuple[str, Formula]], legs: tuple[Species, ...]) -> list[Rate]:
    formula = unrounded(formula, dict(given))
    if variables(formula) and not variables(substitute(formula, {})):
        formula = math.nan  # a constant within it is undefined
    for sums in (True, False) if legs and "T" in variables(formula) else ():
        from codecay.model.validity import never_negative  # rates without T do without NumPy

        rates = _rates(_separated(formula, sums))
        if variables(formula) == {"T"} or all(never_negative(rate, legs) for rate in rates if rate.scale):
            return rates
    return _rates({1.0: formula})


def _rates(terms: dict[Formula, Formula]) -> list[Rate]:
    rates = []
    for in_T, other in terms.items():
        (size, thermal), (scale, shape) = _split(in_T), _split(other)
        if shape == -1.0 and thermal != 1.0:
            shape, thermal = 1.0, Operation("neg", (thermal,))
        rates.append(Rate(scale * size, shape, thermal))
    return rates
