"""Warnings that need no solution."""

import math

from codecay.model.model import Model
from codecay.model.parameters import Values, given_with
from codecay.model.sector import Decay, Scattering, Sector

_STRONG = 4 * math.pi
_BROAD = 0.1  # a width over a mass


def without_elastic(sector: Sector) -> list[str]:
    scattered = {
        leg
        for process in sector.processes
        if isinstance(process, Scattering) and process.elastic
        for leg in process.legs
    }
    return [
        f"No elastic process acts on {species.name}, so only the listed processes shape its distribution. "
        "If it stays at the plasma's temperature, give it `kinetic_equilibrium: true`."
        for index, species in enumerate(sector.species)
        if not (species.bath or species.kinetic_equilibrium or index in scattered)
    ]


def broad(sector: Sector) -> list[str]:
    """Also catches a lifetime that was typed as a width."""
    return [
        f"{decay.label} has a width of {decay.width:g} GeV, for a mass of {mass:g} GeV. So broad a state is "
        "no particle on its mass shell, as codecay takes it to be. Widths are in GeV."
        for decay in sector.processes
        if isinstance(decay, Decay) and decay.width > _BROAD * (mass := sector.species[decay.parent].mass)
    ]


def non_perturbative(model: Model, sector: Sector, values: Values) -> list[str]:
    """A contact amplitude above 4 pi for each state, or else an overall plain coupling above 4 pi."""
    active = {process.label: process for process in sector.processes if isinstance(process, Scattering)}
    strong: dict[str, str] = {}
    for rule in model.processes:
        if not (process := active.get(rule.label)):
            continue
        if process.M2.shape == 1.0:
            size = math.sqrt(process.M2.scale / math.prod(sector.species[leg].states for leg in process.legs))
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
