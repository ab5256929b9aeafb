"""From a model's processes as written to those of a Sector."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from codecay.config.document import Key
from codecay.config.schema import ModelSection, ProcessEntry, SommerfeldEntry
from codecay.formulas.algebra import constant, substitute, unrounded
from codecay.formulas.formula import Formula, Operation, replaced, variables
from codecay.formulas.functions import SOMMERFELD
from codecay.formulas.units import CM3_PER_S, GEV, Unit, split_rate_unit
from codecay.model import medium
from codecay.model.equation import NEUTRINOS, Copy, Equation, Identity, parse_equation
from codecay.model.names import RESERVED
from codecay.model.parameters import Parameters, Values, given_with
from codecay.model.rates import couplings, factored
from codecay.model.species import split_names
from codecay.sector import Drag, Rate, Reaction, Relaxation, SigmaV, Species, SquaredAmplitude, Width

_RATES: dict[str, tuple[type[Rate], tuple[str, ...]]] = {
    "M2": (SquaredAmplitude, ("s", "t", "u", "v_lab", "T")),
    "sigma_v": (SigmaV, ("s", "v_lab", "T")),
    "width": (Width, ("T",)),
    "drag": (Drag, ("T",)),
    "rate": (Relaxation, ("p", "T")),
}
_DALITZ = "s12", "s13", "s23"
_SWAP = {"t": "u", "u": "t"}


@dataclass(frozen=True)
class Potential:
    """Between the first pair of a process, for its Sommerfeld factor."""

    key: Key
    alpha: Formula
    mediator: Formula
    wave: str

    @classmethod
    def read(cls, key: Key, entry: SommerfeldEntry, parameters: Parameters) -> "Potential":
        alpha = parameters.use((*key, "alpha"), entry.alpha, Unit())
        return cls(key, alpha, parameters.use((*key, "mediator"), entry.mediator, GEV), entry.wave)

    def applied(self, rate: Rate, parameters: Parameters, values: Values, m1: float, m2: float) -> Rate:
        alpha = parameters.value((*self.key, "alpha"), self.alpha, values)
        mediator = parameters.value((*self.key, "mediator"), self.mediator, values, "non-negative")
        if not (m1 and m2):
            parameters.document.report(self.key, "it holds for a slow pair, and one of these is massless.")
        if not (alpha and m1 and m2) or mediator is None:
            return rate
        factor = Operation(SOMMERFELD[self.wave], ("v_lab", alpha, mediator / m1 + mediator / m2))
        return replace(rate, shape=factor if rate.shape == 1.0 else Operation("*", (rate.shape, factor)))


@dataclass(frozen=True)
class ProcessRule:
    """A process whose rate is still a formula of the parameters."""

    key: Key  # of its rate
    equation: Equation
    text: str
    formula: Formula
    unit: float  # of sigma v, in GeV^-2
    couplings: Mapping[str, float]
    dalitz: Formula | None
    potential: Potential | None
    copies: list[Copy]

    @cached_property
    def label(self) -> str:
        return str(self.equation)

    @property
    def kind(self) -> str:
        """The key that gives its rate."""
        return str(self.key[-1])

    @property
    def needs(self) -> frozenset[str]:
        """Its parameters."""
        return (variables(self.formula) | (variables(self.dalitz or 1.0) - set(_DALITZ))) - RESERVED

    def reactions(self, sector_reactions: tuple[Reaction, ...]) -> list[Reaction]:
        """Those that come from this process."""
        labels = {copy.label for copy in self.copies}
        return [reaction for reaction in sector_reactions if reaction.label in labels]

    def build(
        self,
        parameters: Parameters,
        values: Values,
        exact: Mapping[str, Formula],
        legs: list[Species],
        names: list[str],
    ) -> list[Reaction]:
        """Empty if the process is switched off, or faulty. `names` are those of the Sector's species."""
        masses = [leg.mass for leg in legs]
        decays, moving = self.kind == "width", any(leg.thermal_mass for leg in legs)
        if decays and moving and not medium.ever_open(legs):
            text = f"kinematics forbids {self.label} at every temperature. Check the masses."
            parameters.document.report((*self.key[:-1], "reaction"), text)
            return []
        if decays and not moving and masses[0] <= sum(masses[1:]):
            parameters.document.report(
                (*self.key[:-1], "reaction"),
                f"kinematics forbids {self.label}: the parent has {masses[0]:g} GeV, and the products at "
                f"least {sum(masses[1:]):g} GeV. Check the masses.",
            )
            return []
        if self.key in parameters.faulty:
            return []
        rates = self._rates(parameters, values, exact, legs)
        if decays and moving:
            rates = [replace(rate, thermal=medium.while_open(rate.thermal, legs)) for rate in rates]
        if self.potential and any(leg.thermal_mass for leg in legs[:2]):
            parameters.document.report(self.potential.key, "it holds for a pair without thermal masses.")
        elif self.potential:
            rates = [self.potential.applied(rate, parameters, values, *masses[:2]) for rate in rates]
        if self.dalitz is not None:
            shape = unrounded(self.dalitz, {name: exact[name] for name in self.needs - set(_DALITZ)})
            flat = not variables(shape) and constant(shape) > 0
            rates = [replace(rate, shape=1.0 if flat else shape) for rate in rates]
        return [self._reaction(copy, rate, names) for copy in self.copies for rate in rates]

    def _rates(
        self, parameters: Parameters, values: Values, exact: Mapping[str, Formula], legs: list[Species]
    ) -> list[Rate]:
        kind = _RATES[self.kind][0]
        if kind in (Width, Drag) and "T" not in variables(self.formula):
            size = parameters.value(self.key, self.formula, values, "non-negative")
            return [kind(size)] if size else []
        try:
            terms = factored(self.formula, self.couplings, exact, () if kind is Relaxation else tuple(legs))
            for term in terms if self.equation.symmetry > 1 else ():
                T = max(leg.mass for leg in legs) or 1.0
                _check_symmetric(unrounded(term.shape, {"T": T}), [medium.species_at(leg, T) for leg in legs])
        except ValueError as error:
            parameters.document.report(
                self.key, f"in {self.label}{given_with(self.formula, values)}, {error}"
            )
            return []
        return [kind(term.scale * self.unit, term.shape, term.thermal) for term in terms]

    def _reaction(self, copy: Copy, rate: Rate, names: list[str]) -> Reaction:
        reactants, products = (tuple(map(names.index, side)) for side in (copy.reactants, copy.products))
        if reactants != products and reactants == products[::-1]:
            products, rate = reactants, replace(rate, shape=replaced(rate.shape, _SWAP))
        return Reaction(copy.label, reactants, products, rate, copy.weight, self.equation.plasma == NEUTRINOS)


def _check_symmetric(shape: Formula, legs: list[Species]) -> None:
    """On shell, where u is fixed by s and t. With an identical pair, cos theta = 0 is where t = u."""
    if not variables(shape) & _SWAP.keys():
        return
    masses = [leg.mass for leg in legs]
    lowest = max(sum(masses[:2]), sum(masses[2:])) ** 2 or 1.0
    for s, cosine in (1.37 * lowest, 0.61), (7.3 * lowest, 0.23), (1013.0 * lowest, 0.89):
        p_in, p_out = (
            math.sqrt((s - (a + b) ** 2) / (4 * s) * (s - (a - b) ** 2)) for a, b in (masses[:2], masses[2:])
        )
        middle, swing = (sum(mass**2 for mass in masses) - s) / 2, 2 * p_in * p_out * cosine
        t, u = middle + swing, middle - swing
        point = {"s": s, "v_lab": 2 * p_in * math.sqrt(s) / (s - masses[0] ** 2 - masses[1] ** 2)}
        one, other = (substitute(shape, point | {"t": a, "u": b}) for a, b in ((t, u), (u, t)))
        if _differ(one, other) and _differ(*_precisely_at(shape, legs, math.sqrt(s), cosine)):
            raise ValueError(
                f"an identical pair needs an M2 that is symmetric in t and u, and this one is not at "
                f"s = {s:.4g}, t = {t:.4g}, u = {u:.4g}. Add the exchange diagram."
            )


def _differ(one: Formula, other: Formula) -> bool:
    return isinstance(one, float) and isinstance(other, float) and abs(one - other) > 1e-7 * abs(one + other)


def _precisely_at(formula: Formula, legs: list[Species], root_s: float, cosine: float) -> list[float]:
    """At this angle and its mirror image, in case doubles differ only because the formula cancels."""
    from codecay.amplitude.shape import Shape

    shape = Shape.between("", formula, legs)
    return list(shape.sample(root_s - shape.threshold, [1 - cosine, 1 + cosine], checked=False))


def read_processes(model: ModelSection, parameters: Parameters) -> list[ProcessRule]:
    rules, document = [], parameters.document
    listed: dict[Identity, str] = {}
    split = split_names(model.species)
    for index, entry in enumerate(model.processes):
        key = ("model", "processes", index)
        rates = {
            name: _rate((*key, name), text, parameters) for name in _RATES if (text := getattr(entry, name))
        }
        dalitz = parameters.use((*key, "shape"), entry.shape, None, (*_DALITZ, "T")) if entry.shape else None
        potential = None
        if entry.sommerfeld:
            potential = Potential.read((*key, "sommerfeld"), entry.sommerfeld, parameters)
        with document.checking(*key, "reaction"):
            equation = _equation(entry, model)
            if equation.identity in listed:
                raise ValueError(
                    f"{equation} repeats {listed[equation.identity]}. Keep one, with the whole rate."
                )
            for relation, relative in equation.family.items():
                added = "" if relation == "written" else f", whose {relation} is added by itself"
                listed[relative.identity] = f"{equation} ({document.place(key)}){added}"
            relaxes = "rate" in rates and len(equation.species) == 1
            name = "rate" if relaxes else equation.rate
            if list(rates) != [name]:
                if not any(at[:3] == key for at in document.problems):
                    raise ValueError(f"{equation} takes `{name}`, and no other rate. Give it that alone.")
                continue
            formula, unit = rates[name]
            if dalitz is not None and (name, len(equation.outgoing)) != ("width", 3):
                document.report((*key, "shape"), f"{equation} is no three-body decay, so it has no `shape`.")
                continue
            if potential and (len(equation.incoming) != 2 or len(equation.outgoing) == 3):
                document.report(potential.key, "only a 2 <-> 2 process or a `sigma_v` takes this factor.")
                continue
            if len(equation.outgoing) == 3 and (others := variables(formula) & {"t", "u", "v_lab"}):
                text = f"a 3 <-> 2 amplitude that depends on {min(others)} is not supported, only one in s."
                document.report((*key, name), text)
                continue
            rate = getattr(entry, name), formula, unit, couplings(formula, RESERVED), dalitz, potential
            rules.append(ProcessRule((*key, name), equation, *rate, equation.copies(split)))
    return rules


def _equation(entry: ProcessEntry, model: ModelSection) -> Equation:
    if entry.reaction is None:
        raise ValueError("missing. Write one, such as A B <-> C D.")
    equation = parse_equation(entry.reaction, {name: s.self_conjugate for name, s in model.species.items()})
    if all(model.species[name].bath for name in equation.species):
        raise ValueError(f"{equation} has only bath species, so it changes nothing. Remove it.")
    return equation


def _rate(key: Key, text: str, parameters: Parameters) -> tuple[Formula, float]:
    """The formula, and the size of its unit."""
    name = str(key[-1])
    if name != "sigma_v":
        return parameters.use(key, text, None if name == "M2" else GEV, _RATES[name][1]), 1.0
    unit = None
    with parameters.document.checking(*key):
        text, unit = split_rate_unit(text, parameters.named.table_names)
    formula = parameters.use(key, text, None, _RATES[name][1])
    if unit is None:
        parameters.document.report(key, "it needs a unit. End it with cm3/s or GeV^-2.")
        return formula, 1.0
    for parameter in sorted(variables(formula)):
        own = parameters.unit(parameter)
        if own != unit and (own == CM3_PER_S or (own.power == -2 and formula == parameter)):
            parameters.document.report(
                key, f"{parameter} is in {own.name}. End the expression with that unit."
            )
    return formula, unit.size
