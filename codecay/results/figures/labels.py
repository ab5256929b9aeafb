"""The words and symbols in figures. Users' names stay plain text, and only their labels are typeset."""

import re

from matplotlib.mathtext import MathTextParser

from codecay.job import Job
from codecay.log import Log

log = Log(__name__)

FULL, MB, STANDARD = "Phase space", "Maxwell\N{EN DASH}Boltzmann", "Standard"
# The parameters of the model `codecay`, whose stored runs have no labels. Any other name is plain text.
_SYMBOLS = {
    "m_A": "$m_A$",
    "m_B": "$m_B$",
    "m_h": "$m_h$",
    "Gamma_B": r"$\Gamma_B$",
    "lambda_AB": r"$\lambda_{AB}$",
    "lambda_AA": r"$\lambda_{AA}$",
    "lambda_BB": r"$\lambda_{BB}$",
    "lambda_Bh": r"$\lambda_{Bh}$",
    "delta": r"$\delta$",
}


def literal(text: str) -> str:
    """Text that Matplotlib shows as it is. A legend would drop a label that starts with _."""
    text = "".join(letter if letter.isprintable() else "?" for letter in text).replace("$", r"\$")
    return " " * text.startswith("_") + text


def symbol(name: str, label: str | None = None) -> str:
    """A species or a parameter, by its `label` if it has one. Matplotlib typesets that, never TeX."""
    if not label:
        return _SYMBOLS.get(name) or literal(name)
    try:
        MathTextParser("path").parse(label)
    except (ValueError, RecursionError):
        log.warning("The label of %s cannot be typeset, so it is drawn as written. Check its $...$.", name)
        return literal(label)
    return " " * label.startswith("_") + label


def parameter(job: Job | None, name: str) -> str:
    declared = job and job.config.model and job.config.model.parameters.get(name)
    return symbol(name, declared.label if declared else None)


def assignment(job: Job, name: str, value: float) -> str:
    unit = unit_symbol(job.model.parameters.unit(name).name)
    return f"{parameter(job, name)} = {typeset(value)} {unit}".strip()


def with_unit(text: str, unit: str) -> str:
    return f"{text} [{unit_symbol(unit)}]" if unit else text


def unit_symbol(unit: str) -> str:
    return re.sub(r"\^(-?[\d.]+)", r"$^{\1}$", literal(unit).replace("cm3", "cm^3"))


def typeset(value: float, digits: int = 4) -> str:
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    if not exponent:
        return f"${mantissa}$"
    factor = "" if mantissa == "1" else rf"{mantissa} \times "
    return f"${factor}10^{{{int(exponent)}}}$"
