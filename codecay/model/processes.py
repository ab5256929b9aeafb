"""From a model's processes as written to those of a Sector."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from codecay.config.document import Key
from codecay.config.schema import ModelSection, ProcessEntry
from codecay.model.algebra import couplings, factored, renamed, substitute
from codecay.model.formula import Formula, variables
from codecay.model.parameters import RESERVED, Parameters, Values, given_with
from codecay.model.reaction import Reaction, Side, parse_reaction
from codecay.model.sector import Annihilation, Decay, Process, Scattering
from codecay.model.units import CM3_PER_S, GEV, split_rate_unit

_RATES = {"M2": ("s", "t", "u"), "sigma_v": ("s", "v_lab"), "width": ()}
_SWAP = {"t": "u", "u": "t"}


@dataclass(frozen=True)
class ProcessRule:
    """A process whose rate is still a formula of the parameters."""

    key: Key  # of its rate
    reaction: Reaction
    label: str
    text: str
    formula: Formula  # in the order of `legs`
    legs: tuple[int, ...]
    weight: float
    couplings: Mapping[str, float]
    unit: float  # of sigma v, in GeV^-2

    def build(self, parameters: Parameters, values: Values, masses: list[float]) -> Process | None:
        """For these masses of its legs. None if the process is switched off, or faulty."""
        legs = self.legs
        if self.key[-1] == "width":
            if masses[0] <= sum(masses[1:]):
                parameters.document.report(
                    (*self.key[:-1], "reaction"),
                    f"kinematics forbids {self.label}: the parent has {masses[0]:g} GeV, and the products at "
                    f"least {sum(masses[1:]):g} GeV. Change the masses, or remove the decay.",
                )
                return None
            width = parameters.value(self.key, self.formula, values, "non-negative")
            products = (legs[1], legs[2]) if legs[1:] else ()
            return Decay(self.label, legs[0], products, width * self.weight) if width else None
        try:
            rate = factored(self.formula, self.couplings, values)
            if rate.scale and len(legs) == 4 and self.reaction.symmetry > 1:
                _check_symmetric(rate.shape, masses)
        except ValueError as error:
            parameters.document.report(
                self.key, f"in {self.label}{given_with(self.formula, values)}, {error}"
            )
            return None
        if not rate.scale:
            return None
        if len(legs) == 4:
            return Scattering(self.label, (legs[0], legs[1], legs[2], legs[3]), rate, self.weight)
        return Annihilation(
            self.label, (legs[0], legs[1]), replace(rate, scale=rate.scale * self.unit), self.weight
        )


def _check_symmetric(shape: Formula, masses: list[float]) -> None:
    """On shell, where u is fixed by s and t. With an identical pair, cos theta = 0 is where t = u."""
    if not variables(shape) & _SWAP.keys():
        return
    lowest = max(sum(masses[:2]), sum(masses[2:])) ** 2 or 1.0
    for s, cosine in (1.37 * lowest, 0.61), (7.3 * lowest, 0.23), (1013.0 * lowest, 0.89):
        p_in, p_out = (
            math.sqrt((s - (a + b) ** 2) / (4 * s) * (s - (a - b) ** 2)) for a, b in (masses[:2], masses[2:])
        )
        middle, swing = (sum(mass**2 for mass in masses) - s) / 2, 2 * p_in * p_out * cosine
        t, u = middle + swing, middle - swing
        one, other = (substitute(shape, {"s": s, "t": a, "u": b}) for a, b in ((t, u), (u, t)))
        if isinstance(one, float) and isinstance(other, float) and abs(one - other) > 1e-7 * abs(one + other):
            raise ValueError(
                f"an identical pair needs an M2 that is symmetric in t and u, and this one is not at "
                f"s = {s:.4g}, t = {t:.4g}, u = {u:.4g}. Add the exchange diagram."
            )


def read_processes(model: ModelSection, parameters: Parameters) -> list[ProcessRule]:
    rules, document = [], parameters.document
    listed: dict[tuple[Side, Side], str] = {}
    for index, entry in enumerate(model.processes):
        key = ("model", "processes", index)
        rates = {
            name: _rate((*key, name), text, parameters) for name in _RATES if (text := getattr(entry, name))
        }
        with document.checking(*key, "reaction"):
            reaction = _reaction(entry, model)
            if reaction.identity in listed:
                raise ValueError(
                    f"{reaction} repeats {listed[reaction.identity]}. Keep one, with the whole rate."
                )
            for relation, relative in reaction.family().items():
                added = "" if relation == "written" else f", whose {relation} is added by itself"
                listed[relative.identity] = f"{reaction} ({document.place(key)}){added}"
            name = "width" if len(reaction.incoming) == 1 else "M2" if reaction.outgoing else "sigma_v"
            if list(rates) != [name]:
                if not any(at[:3] == key for at in document.problems):
                    raise ValueError(f"{reaction} takes `{name}`, and no other rate. Give it that alone.")
                continue
            formula, unit = rates[name]
            legs = [list(model.species).index(species) for species in reaction.species]
            if reaction.elastic and legs[:2] != legs[2:]:
                legs, formula = legs[:2] * 2, renamed(formula, _SWAP)
            powers = {} if name == "width" else couplings(formula, RESERVED)
            written = str(reaction), getattr(entry, name)
            rules.append(
                ProcessRule(
                    (*key, name), reaction, *written, formula, tuple(legs), reaction.weight(), powers, unit
                )
            )
    return rules


def _reaction(entry: ProcessEntry, model: ModelSection) -> Reaction:
    if entry.reaction is None:
        raise ValueError("missing. Write one, such as A B <-> C D.")
    reaction = parse_reaction(entry.reaction, {name: s.self_conjugate for name, s in model.species.items()})
    if all(model.species[name].bath for name in reaction.species):
        raise ValueError(f"{reaction} has only bath species, so it changes nothing. Remove it.")
    return reaction


def _rate(key: Key, text: str, parameters: Parameters) -> tuple[Formula, float]:
    """The formula, and the size of its unit."""
    name = str(key[-1])
    if name != "sigma_v":
        return parameters.use(key, text, GEV if name == "width" else None, _RATES[name]), 1.0
    unit = None
    with parameters.document.checking(*key):
        text, unit = split_rate_unit(text)
    formula = parameters.use(key, text, None, _RATES[name])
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
