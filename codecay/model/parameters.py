"""A model's parameters: their units, where their values come from, and which expressions use them."""

import graphlib
import math
from collections.abc import Mapping
from contextlib import suppress

from codecay.config import limits
from codecay.config.document import Document, Key
from codecay.config.schema import Declaration
from codecay.config.validation import section_of
from codecay.config.wording import nearest, quoted
from codecay.formulas.algebra import constant, unrounded
from codecay.formulas.dialects import SYMBOLS
from codecay.formulas.expression import parse
from codecay.formulas.formula import Formula, Operation, extent, replaced, variables
from codecay.formulas.units import GEV, Unit, declared_unit, in_unit
from codecay.model.definitions import Definitions
from codecay.model.names import RESERVED, check_name

Values = Mapping[str, float]
_UNROUNDED = 30  # operations; a parameter with a longer history enters amplitudes as its value


def _terms(formula: Formula) -> list[str]:
    if isinstance(formula, Operation) and formula.name in ("+", "-"):
        return [name for operand in formula.operands for name in _terms(operand)]
    return [formula] if isinstance(formula, str) else []


class Parameters:
    """Register each expression with `use`, then call `define`; `values` is cheap from then on."""

    def __init__(self, document: Document, declared: Mapping[str, Declaration], named: Definitions) -> None:
        self.named = named
        self.document = document
        self.declared = declared
        self.units: dict[str, Unit] = {}
        self.uses: dict[Key, Formula] = {}
        self.definitions: dict[str, tuple[Key, Formula]] = {}  # each after those that it needs
        self.offered: set[str] = set()  # declared by a UFO folder, so that they need not be used here
        self.faulty: set[Key] = set()  # expressions whose fault is reported, here or in a definition
        self._energies: list[str] = []
        self._unread: set[str] = set()  # the words of faulty expressions, which may be parameters
        self._whole = not any(key[0] == "model" for key in document.problems)  # the schema removed nothing
        for name, declaration in declared.items():
            with document.checking("model", "parameters", name):
                check_name(name, RESERVED)
            with document.checking("model", "parameters", name, "unit"):
                if declaration.unit is not None:
                    self.units[name] = declared_unit(declaration.unit)

    def use(self, key: Key, text: str | None, unit: Unit | None, kinematic: tuple[str, ...] = ()) -> Formula:
        """The formula written at `key`, or NaN if it is faulty."""
        formula = self._read(key, text, unit, kinematic)
        if unit == GEV:
            self._energies += _terms(formula)
        # Variables such as s12 are reserved only where they have a meaning.
        self.uses[key] = replaced(formula, dict.fromkeys(set(kinematic) - RESERVED, "s"))
        return formula

    def _read(
        self, key: Key, text: str | None, unit: Unit | None, kinematic: tuple[str, ...] = ()
    ) -> Formula:
        words, tables = self.named.words(text or ""), self.named.table_names
        with self.document.checking(*key):
            if text is None:
                raise ValueError("no value. Give one.")
            written = parse(text, tables).formula if unit is None else in_unit(text, unit, tables)
            formula = self.named.expanded(written)
            if misplaced := sorted(variables(formula) & RESERVED - set(kinematic)):
                allowed = " and ".join(filter(None, ["parameters", ", ".join(kinematic)]))
                where = "" if misplaced[0] in variables(written) else ", which a definition brings in,"
                raise ValueError(f"{misplaced[0]}{where} has no meaning here. Use only {allowed}.")
            if not self.named.faulty(words):
                return formula
        self._unread |= words
        self.faulty.add(key)
        return math.nan

    def unit(self, name: str) -> Unit:
        return self.units.get(name, Unit())

    def define(self, given: Mapping[str, str | None], tuned: str | None) -> None:
        """Give each parameter its formula, and report those that are missing, unused or circular."""
        self._infer_units({name: entry.default for name, entry in self.declared.items()} | dict(given))
        defaults: dict[str, tuple[Key, Formula]] = {}
        for name, declaration in self.declared.items():
            if declaration.default is not None:
                key: Key = ("model", "parameters", name, "default")
                defaults[name] = key, self._read(key, declaration.default, self.unit(name))
        known = dict(defaults)
        for name, text in given.items():
            key = ("parameters", name)
            with self.document.checking(*key):
                check_name(name, RESERVED)
            known[name] = key, self._read(key, text, self.unit(name))
        known.pop(tuned or "", None)

        needed = self._needed(known)
        missing = [name for name in needed if name not in known and name != tuned]
        if self._whole:
            self._unread |= self.named.report_unused()
            pending = list(self._unread)
            for name in pending:  # what those need may be in use as well
                pending += variables(known[name][1]) - self._unread if name in known else []
                self._unread.update(pending)
            mentioned = self._unread.union(needed, given, *(variables(rule) for _, rule in defaults.values()))
            for name in self.declared.keys() - mentioned - self.offered:
                self.document.report(("model", "parameters", name), "nothing uses it. Use it or remove it.")
            suspects: dict[str, Key] = {name: ("parameters", name) for name in given}
            for name, key in (suspects | ({tuned: ("tune", "parameter")} if tuned else {})).items():
                if name not in needed and name not in self._unread:
                    self._report_unused(name, key, missing, needed)
        for name in missing[: limits.PROBLEMS_SHOWN + 1]:
            self._report_missing(name, needed[name], [other for other in known if other != name])
        self._order({name: known[name] for name in known if name in needed})

    def _infer_units(self, texts: Mapping[str, str | None]) -> None:
        """A mass or a width needs no declaration, and nor does a term of one, such as a splitting."""
        unread = dict(texts)
        for name in self._energies:  # which grows on the way
            self.units.setdefault(name, GEV)
            with suppress(ValueError):  # reported when it is read
                self._energies += _terms(parse(unread.pop(name, None) or "", self.named.table_names).formula)

    def _needed(self, known: Mapping[str, tuple[Key, Formula]]) -> dict[str, Key]:
        """Each parameter that the model depends on, with a place where it is used."""
        needed: dict[str, Key] = {}
        pending = list(self.uses.items())
        for key, formula in pending:
            for name in sorted(name for name in variables(formula) - RESERVED if name not in needed):
                needed[name] = key
                pending += [known[name]] if name in known else []
        return needed

    def _report_unused(self, name: str, key: Key, missing: list[str], needed: Mapping[str, Key]) -> None:
        in_use = list(needed)[: limits.PARAMETERS]
        match = (
            None
            if name in self.declared
            else nearest(name, missing[: limits.PARAMETERS]) or nearest(name, in_use)
        )
        removal = f"Remove it, here or by --set {name}=null." if key[0] == "parameters" else "Choose another."
        remedy = f"Did you mean {match!r}?" if match else f"{removal} In use: {', '.join(in_use) or 'none'}."
        if not match and (section := section_of(name)):
            remedy = f"Did you mean the setting {section}.{name}?"
        if match and match in missing:
            missing.remove(match)  # one typing error, one message
            remedy += f" That one has no value, and is used in {self.document.place(needed[match])}."
        self.document.report(key, f"nothing uses the parameter {quoted(name)}. {remedy}")

    def _report_missing(self, name: str, use: Key, others: list[str]) -> None:
        sections = [str(key[0]) for key in self.document.problems if len(key) == 1]
        if ("parameters", name) in self.document.problems or nearest("parameters", sections):
            return  # the value may be in the faulty or mistyped section
        if any(key[:1] == ("tune",) for key in self.document.problems) and name in self.declared:
            return  # it may be the one that was to be tuned
        match = None if name in self.declared else nearest(name, others)
        remedy = "Give it one under `parameters`" + (f", unless you mean {match!r}." if match else ".")
        if name in SYMBOLS and name not in self.declared:
            remedy = f"{SYMBOLS[name]} If {name} is a constant, give its value under `parameters`."
        self.document.report(
            ("parameters", name), f"no value, but it is used in {self.document.place(use)}. {remedy}"
        )

    def _order(self, known: dict[str, tuple[Key, Formula]]) -> None:
        graph = {name: sorted(variables(formula) & known.keys()) for name, (_, formula) in known.items()}
        try:
            self.definitions = {
                name: known[name] for name in graphlib.TopologicalSorter(graph).static_order()
            }
        except graphlib.CycleError as error:
            cycle = error.args[1]
            text = f"defined in a circle: {' needs '.join(reversed(cycle))}. Give one of them a number."
            self.document.report(known[cycle[0]][0], text)

    def values(self, free: Values) -> dict[str, float]:
        """Every parameter that can be worked out from the free ones. Faults are reported."""
        values = dict(free)
        for name, (key, formula) in self.definitions.items():
            if (value := self.value(key, formula, values)) is not None:
                values[name] = value
        return values

    def exact(self, values: Values) -> dict[str, Formula]:
        """Derived parameters as their arithmetic, so that m + gap in an amplitude is that mass exactly."""
        exact: dict[str, Formula] = dict(values)
        for name, (_, formula) in self.definitions.items():
            if name in values and variables(formula):
                derived = unrounded(formula, exact)
                exact[name] = derived if extent(derived)[0] <= _UNROUNDED else values[name]
        return exact

    def origin(self, key: Key, formula: Formula) -> Key:
        """Where to mend the value at `key`: at the parameter, if it is just one."""
        return (
            self.definitions[formula][0] if isinstance(formula, str) and formula in self.definitions else key
        )

    def value(self, key: Key, formula: Formula, values: Values, sign: str = "") -> float | None:
        """None if it is faulty. `sign` may ask for a "positive" or a "non-negative" value."""
        if not variables(formula) <= values.keys() or key in self.faulty:
            return None  # it needs a parameter or a definition that is already reported
        value = constant(replaced(formula, values))
        if not math.isfinite(value):
            self.document.report(
                key, f"not a finite number{given_with(formula, values)}. Check its arithmetic."
            )
        elif sign and (value < 0 or (value == 0 and sign == "positive")):
            at = self.origin(key, formula)
            role = "it" if at == key else f"as {'.'.join(map(str, key[1:]))} it"
            self.document.report(at, f"the value is {value:g}, but {role} must be {sign}. Correct it.")
        else:
            return value + 0.0  # not -0.0
        return None


def given_with(formula: Formula, values: Values) -> str:
    shown = [f"{name} = {values[name]:g}" for name in sorted(variables(formula)) if name in values]
    return f" with {', '.join(shown)}" if shown else ""
