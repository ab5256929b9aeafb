"""Arithmetic as a tree: what users' expressions become, and the only form in which they are evaluated."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Operation:
    """`name` is one of + - * / ^ with two operands, or neg, sqrt, exp, log, abs with one."""

    name: str
    operands: tuple["Formula", ...]


Formula = float | str | Operation
"""A number, the name of a variable, or an operation on formulas."""

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
}


def variables(formula: Formula) -> frozenset[str]:
    if isinstance(formula, Operation):
        return frozenset().union(*map(variables, formula.operands))
    return frozenset([formula] if isinstance(formula, str) else [])


def operations(formula: Formula) -> frozenset[str]:
    """The names of its operators and functions."""
    if isinstance(formula, Operation):
        return frozenset([formula.name]).union(*map(operations, formula.operands))
    return frozenset()


def evaluate(formula: Formula, values: Mapping[str, Any]) -> Any:
    """The value for numbers or arrays. Undefined arithmetic gives NaN or infinity: callers check."""
    import numpy as np

    def value(node: Formula) -> Any:
        if isinstance(node, Operation):
            function = _OPERATORS.get(node.name) or getattr(np, node.name)
            return function(*map(value, node.operands))
        return np.asarray(values[node] if isinstance(node, str) else node, dtype=float)

    with np.errstate(all="ignore"):
        return value(formula)
