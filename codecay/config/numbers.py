"""Numbers and units as physicists write them. Functions here raise ValueError with a cause and a remedy."""

import math
import re
from decimal import Decimal

from codecay.config.text import plain
from codecay.config.wording import quoted

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:(?:[eEdD]|\*\^)[+-]?[0-9]+)?"  # *^ is Mathematica's
DECADES = {"eV": -9, "keV": -6, "MeV": -3, "GeV": 0, "TeV": 3, "PeV": 6}
"""Each unit of energy, as a power of ten times GeV."""

_NUMBER = re.compile(rf"[+-]?{UNSIGNED}")
_SUPERSCRIPTS = "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_SIGNS = str.maketrans(_SUPERSCRIPTS + "×·⋅", "+-0123456789***")


def typed(text: str) -> str:
    """Typeset arithmetic, with its superscripts and crosses, as it is typed."""
    return re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", plain(text)).translate(_SIGNS).strip()


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(typed(text)) is not None


def refuse_lookalike(text: str) -> None:
    """Name what is often found in place of a number."""
    word = text.lower().lstrip("+-.")
    if word in ("true", "false", "yes", "no", "on", "off"):
        raise ValueError(f"{quoted(text)} is a boolean. Write a number.")
    if word in ("nan", "inf", "infinity"):
        raise ValueError(f"{quoted(text)} is not a finite number. Write one.")
    if re.search(r"[0-9],[0-9]", text):
        raise ValueError(
            f"{quoted(text)} has a comma, which may be a decimal comma or mark thousands. "
            "Write a decimal point, and no other separator."
        )


def number(text: str) -> float:
    text = typed(text)
    if not _NUMBER.fullmatch(text):
        refuse_lookalike(text)
        raise ValueError(f"{quoted(text)} is not a plain number. Write one without a unit, such as 1e-3.")
    digits, _, exponent = text.lower().replace("d", "e").replace("*^", "e").partition("e")
    value = float(f"{digits}e{exponent or 0}")
    if math.isinf(value) or (value == 0 and digits.strip("+-.0")):
        raise ValueError(f"{quoted(text)} is out of range. Keep within 1e-300 to 1e300.")
    return value


def shifted(value: float, decades: int) -> float:
    """value * 10^decades, rounded once, so that 0.198 TeV is the same number as 198 GeV."""
    return float(Decimal(repr(value)).scaleb(decades))
