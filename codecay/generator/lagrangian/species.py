"""The new fields of a Lagrangian, from its `species`."""

from fractions import Fraction

from codecay.config.document import Document
from codecay.config.generated import FieldEntry, LagrangianSection
from codecay.config.wording import quoted
from codecay.formulas.algebra import substitute
from codecay.formulas.expression import parse
from codecay.formulas.formula import Formula, variables
from codecay.formulas.units import GEV, in_unit
from codecay.generator.lagrangian.implied import conjugate
from codecay.generator.lagrangian.syntax import WORDS
from codecay.generator.standard import QUANTUM_NUMBERS
from codecay.generator.vertices import Particle
from codecay.model.names import RESERVED, check_name

_COLOURS = {"1": 1, "3": 3, "-3": -3, "3bar": -3, "3~": -3, "8": 8}


def read_fields(
    section: LagrangianSection, document: Document
) -> tuple[dict[str, Particle], dict[str, Formula]]:
    """The particles and their antiparticles, and the formulas of their masses."""
    particles: dict[str, Particle] = {}
    masses: dict[str, Formula] = {}
    for name, entry in section.species.items():
        key = "model", "species", name
        mass: Formula = 0.0
        charge, colour = Fraction(0), 1
        with document.checking(*key, "mass"):
            if entry.mass is None:
                raise ValueError("no value. Give one.")
            mass = in_unit(entry.mass, GEV)
            refuse_variables(mass)
        with document.checking(*key, "charge"):
            charge = _charge(entry.charge)
        with document.checking(*key, "colour"):
            if entry.colour not in _COLOURS:
                raise ValueError(f"{quoted(entry.colour)} is not supported. Choose from: 1, 3, 3bar, 8.")
            colour = _COLOURS[entry.colour]
        with document.checking(*key):
            if (charge or colour != 1) and not section.standard_model:
                raise ValueError("a charge or a colour needs photons and gluons. Set `standard_model: true`.")
            if name in QUANTUM_NUMBERS and section.standard_model:
                raise ValueError(
                    f"{name} is a field of the Standard Model. Remove it, or choose another name."
                )
            check_name(name, frozenset(WORDS))
            particle = _particle(name, entry, charge, colour, None if mass == 0.0 else f"m({name})")
            particles |= {name: particle, particle.antiparticle: conjugate(particle)}
            masses |= {particle.mass: mass} if particle.mass else {}
    return particles, masses


def refuse_variables(formula: Formula) -> None:
    if found := sorted(variables(formula) & RESERVED):
        raise ValueError(f"{found[0]} has no meaning in a Lagrangian's masses and couplings. Use parameters.")


def _charge(text: str) -> Fraction:
    value = substitute(parse(text).formula, {})
    if not isinstance(value, float) or not abs(value) < 1000:
        raise ValueError(
            f"{quoted(text)} is not a plain charge. Write one such as -1 or 2/3. For a small charge that is "
            "to be scanned, write the term `q * (photon[a] - sqrt(m_Z^2 / m_W^2 - 1) * Z[a]) * bar(chi) * "
            "gamma[a] * chi`."
        )
    simple = Fraction(value).limit_denominator(100)
    return simple if float(simple) == value else Fraction(repr(value))


def _particle(name: str, entry: FieldEntry, charge: Fraction, colour: int, mass: str | None) -> Particle:
    if entry.spin is None:
        raise ValueError("no `spin`. Give 0, 1/2 or 1.")
    if (spin := Fraction(entry.spin)) > 1:
        raise ValueError(f"spin {spin} is not supported in a Lagrangian. Write its amplitudes as processes.")
    if entry.states is not None:
        raise ValueError("`states` follows from the spin, the colour and the mass. Remove it.")
    charged = bool(charge) or abs(colour) == 3
    if charged and entry.self_conjugate and "self_conjugate" in entry.model_fields_set:
        raise ValueError("with a charge, or as a triplet, it has an antiparticle. Remove `self_conjugate`.")
    anti = name if entry.self_conjugate and not charged else f"{name}~"
    return Particle(name, anti, name, spin, colour, charge, mass=mass)
