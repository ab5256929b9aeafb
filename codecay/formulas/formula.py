"""Arithmetic as a tree: what users' expressions become, and the only form in which they are evaluated."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from codecay.formulas.functions import FUNCTIONS, Function


@dataclass(frozen=True)
class Operation:
    """`name` is one of + - * / ^ with two operands, neg with one, or a key of FUNCTIONS."""

    name: str
    operands: tuple["Formula", ...]

    @property
    def function(self) -> Function | None:
        """None for an operator."""
        return FUNCTIONS.get(self.name)

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*map(variables, self.operands))

    @cached_property
    def extent(self) -> tuple[int, int]:
        sizes, depths = zip(*map(extent, self.operands), strict=True)
        return 1 + sum(sizes), 1 + max(depths)

    def on(self, operands: Iterable["Formula"]) -> "Operation":
        """The same operation on other operands."""
        return Operation(self.name, tuple(operands))


@dataclass(frozen=True)
class Call(Operation):
    """Of a function that one model alone has, such as a user's table. Its name is a phrase for messages."""

    own: Function

    @property
    def function(self) -> Function:
        return self.own

    def on(self, operands: Iterable["Formula"]) -> "Call":
        return Call(self.name, tuple(operands), self.own)


Formula = float | str | Operation
"""A number, the name of a variable, or an operation on formulas."""

OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
}


def variables(formula: Formula) -> frozenset[str]:
    if isinstance(formula, Operation):
        return formula.variables
    return frozenset([formula] if isinstance(formula, str) else [])


def extent(formula: Formula) -> tuple[int, int]:
    """The number of its operations, and the most in a row. Quick even where it repeats shared parts."""
    return formula.extent if isinstance(formula, Operation) else (0, 0)


def parts(formula: Formula) -> Iterator[Operation]:
    """Its operations, each after those within it."""
    if isinstance(formula, Operation):
        for operand in formula.operands:
            yield from parts(operand)
        yield formula


def operations(formula: Formula) -> frozenset[str]:
    """The names of its operators and functions."""
    return frozenset(part.name for part in parts(formula))


def replaced(formula: Formula, names: Mapping[str, Formula]) -> Formula:
    """With these formulas in place of variables, and nothing worked out."""
    if isinstance(formula, Operation) and not formula.variables.isdisjoint(names):
        return formula.on([replaced(operand, names) for operand in formula.operands])
    return names.get(formula, formula) if isinstance(formula, str) else formula


def identity(formula: Formula) -> object:
    """All that its values depend on, as plain data for a key."""
    if not isinstance(formula, Operation):
        return formula
    version = [formula.function.version] if formula.function else []
    return [formula.name, *version, *map(identity, formula.operands)]


def evaluate(formula: Formula, values: Mapping[str, Any]) -> Any:
    """The value for numbers or arrays. Undefined arithmetic gives NaN or infinity: callers check."""
    import numpy as np

    def value(node: Formula) -> Any:
        if isinstance(node, Operation):
            function = node.function.array if node.function else OPERATORS[node.name]
            return function(*map(value, node.operands))
        return np.asarray(values[node] if isinstance(node, str) else node, dtype=float)

    with np.errstate(all="ignore"):
        return value(formula)
