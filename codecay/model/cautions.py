"""Warnings that need no solution."""

import math

from codecay.model.model import Model
from codecay.model.parameters import Values, given_with
from codecay.model.sector import Sector, SquaredAmplitude, Width

_STRONG = 4 * math.pi
_BROAD = 0.1  # a width over a mass


def without_elastic(sector: Sector) -> list[str]:
    scattered = {leg for reaction in sector.reactions if reaction.elastic for leg in reaction.legs}
    return [
        f"No elastic process acts on {species.name}, so only the listed processes shape its distribution. "
        "If it stays at the plasma's temperature, give it `kinetic_equilibrium: true`."
        for index, species in enumerate(sector.species)
        if not (species.bath or species.kinetic_equilibrium or index in scattered)
        and species.antiparticle_of is None
    ]


def broad(sector: Sector) -> list[str]:
    """Also catches a lifetime that was typed as a width."""
    return [
        f"{decay.label} has a width of {width:g} GeV, for a mass of {mass:g} GeV. So broad a state is "
        "no particle on its mass shell, as codecay takes it to be. Widths are in GeV."
        for decay in sector.reactions
        if isinstance(decay.rate, Width)
        and decay.rate.thermal == 1.0
        and (width := decay.weight * decay.rate.scale) > _BROAD * (mass := sector.species[decay.legs[0]].mass)
    ]


def non_perturbative(model: Model, sector: Sector, values: Values) -> list[str]:
    """A contact amplitude above 4 pi for each state, or else an overall plain coupling above 4 pi."""
    active = {
        reaction.label: reaction
        for reaction in sector.reactions
        if isinstance(reaction.rate, SquaredAmplitude) and len(reaction.legs) == 4
    }
    strong: dict[str, str] = {}
    for rule in model.processes:
        if not (process := active.get(rule.label)):
            continue
        if process.rate.shape == process.rate.thermal == 1.0:
            states = math.prod(sector.species[leg].states for leg in process.legs)
            size = math.sqrt(process.rate.scale / states)
            if size > _STRONG:
                cause = given_with(rule.formula, values)
                strong.setdefault(cause or rule.label, f"{rule.label} has |M| = {size:.4g}{cause}")
            continue
        for name, power in rule.couplings.items():
            # A parameter that enters M2 to the first power is itself a squared coupling.
            if (
                power > 0
                and not model.parameters.unit(name).name
                and abs(values[name]) > _STRONG ** max(1, 2 / power)
            ):
                strong.setdefault(name, f"{rule.label} has the coupling {name} = {values[name]:.4g}")
    return [
        f"{text}: above 4 pi, which is non-perturbative. The amplitude may not hold."
        for text in strong.values()
    ]
