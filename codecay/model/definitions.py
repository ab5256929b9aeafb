"""The names that a model gives to parts of formulas and to tables, and putting them in their place."""

import graphlib
import math
import re
from collections.abc import Callable, Collection

from codecay.config import limits
from codecay.config.document import Document, Key
from codecay.config.schema import ModelSection
from codecay.config.table import Table
from codecay.formulas.curves import Curve, read_curve
from codecay.formulas.dialects import PI
from codecay.formulas.expression import NAME, TABLE, parse
from codecay.formulas.formula import Call, Formula, Operation, extent, variables
from codecay.formulas.surfaces import Surface, read_surface
from codecay.model.names import RESERVED, check_name
from codecay.model.standard import constants

TableReader = Callable[[Document, Key, str], Table]
_KINEMATIC = {"s", "t", "u", "v_lab", "s12", "s13", "s23"}  # in which the kinks of a grid are not followed


class Definitions:
    """Problems are reported to the document. A faulty definition or table is NaN wherever it is used."""

    def __init__(
        self, document: Document, section: ModelSection, parameters: Collection[str], read: TableReader
    ) -> None:
        self._document = document
        self._texts = {name: text or "" for name, text in section.define.items()}
        self._used: set[str] = set()
        # A table that the schema removed is reported already, and its calls are no further mistake.
        removed = [str(key[2]) for key in document.problems if key[:2] == ("model", "tables") and key[2:]]
        self.table_names = frozenset([*section.tables, *removed]) - RESERVED
        self.curves: dict[str, Curve | Surface] = {}
        for name, entry in section.tables.items():
            key: Key = ("model", "tables", name)
            with document.checking(*key):
                check_name(name, RESERVED)
                if name.casefold() in map(str.casefold, self.curves):
                    raise ValueError("its name differs from another's only in case. Choose another.")
                if name not in removed:
                    table, grid = read(document, (*key, "file"), entry.file), len(entry.columns or ()) == 3
                    self.curves[name] = read_surface(table, entry) if grid else read_curve(table, entry, name)
        self._formulas: dict[str, Formula] = dict.fromkeys(PI - set(parameters), math.pi)
        self._formulas |= {
            name: value for name, value in constants(section).items() if name not in parameters
        }
        self._define(parameters)

    def _define(self, parameters: Collection[str]) -> None:
        written: dict[str, Formula] = {}
        for name, text in self._texts.items():
            with self._document.checking("model", "define", name):
                check_name(name, RESERVED)
                if name in parameters:
                    raise ValueError(f"{name} is a parameter too. Rename one of them.")
                self._formulas[name] = math.nan
                written[name] = parse(text, self.table_names).formula
        graph = {name: sorted(variables(formula) & written.keys()) for name, formula in written.items()}
        try:
            order = list(graphlib.TopologicalSorter(graph).static_order())
        except graphlib.CycleError as error:
            cycle, order = error.args[1], []
            text = f"defined in a circle: {' needs '.join(reversed(cycle))}. Write one of them out."
            self._document.report(("model", "define", cycle[0]), text)
        for name in order:
            with self._document.checking("model", "define", name):
                if not any(self._formulas[other] is math.nan for other in graph[name]):
                    self._formulas[name] = self.expanded(written[name])

    def expanded(self, formula: Formula) -> Formula:
        """With definitions and tables in place of their names."""
        formula = self._expanded(formula)
        size, depth = extent(formula)
        if size > limits.EXPRESSION_SIZE or depth > limits.EXPRESSION_DEPTH:
            raise ValueError(
                f"written out, it is over the limit of {limits.EXPRESSION_SIZE} operations, "
                f"or of {limits.EXPRESSION_DEPTH} in a row. Simplify it."
            )
        return formula

    def _expanded(self, formula: Formula) -> Formula:
        if not isinstance(formula, Operation):
            return self._formulas.get(formula, formula) if isinstance(formula, str) else formula
        operands = tuple(map(self._expanded, formula.operands))
        if not formula.name.startswith(TABLE):
            return formula if operands == formula.operands else formula.on(operands)
        curve = self.curves.get(formula.name.removeprefix(TABLE))
        return _checked(Call(formula.name, operands, curve.function)) if curve else math.nan

    def words(self, text: str) -> set[str]:
        """The names in a text, even a faulty one, and in the definitions behind them. Marks them as used."""
        found, pending = set[str](), re.findall(NAME, text)
        for word in pending:
            if word not in found:
                found.add(word)
                pending += re.findall(NAME, self._texts.get(word, ""))
        self._used |= found
        return found

    @property
    def spellings_of_pi(self) -> frozenset[str]:
        """Those in use. Each becomes a parameter once it is given a value."""
        return PI & self._used

    def faulty(self, words: set[str]) -> bool:
        """Whether a definition or a table among these is reported already."""
        sections = ("model", "define"), ("model", "tables")
        return any(key[:2] in sections and words & set(key[2:3]) for key in self._document.problems)

    def report_unused(self) -> set[str]:
        """Gives the names that stand in what is unused."""
        unused = [("define", name) for name in self._texts if name not in self._used]
        unused += [("tables", name) for name in self.curves if name not in self._used]
        within = set[str]().union(*(re.findall(NAME, self._texts.get(name, "")) for _, name in unused))
        for section, name in unused:
            if name not in within:
                self._document.report(("model", section, name), "nothing uses it. Use it or remove it.")
        return within


def _checked(call: Call) -> Call:
    given, taken = len(call.operands), call.own.arguments
    if given != taken:
        raise ValueError(
            f"{call.name} is called with {given} argument{'s' * (given > 1)}. "
            f"Give it {taken}: one fewer than "
            "its `columns`."
        )
    if taken > 1 and (kinematic := variables(call) & _KINEMATIC):
        raise ValueError(
            f"{call.name} has two arguments, which may depend on p, T and parameters, but not on "
            f"{min(kinematic)}. In an amplitude, use tables of one argument."
        )
    return call
