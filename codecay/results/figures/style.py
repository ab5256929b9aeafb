"""The look of every figure, its labels, and its files."""

import io
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from codecay.atomic import replace_files

Figures = Iterator[tuple[str, Figure]]
"""Each figure with the stem of its files. They are drawn one at a time, while `save` sets the style."""

MB = "Maxwell\N{EN DASH}Boltzmann"
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito
_PANEL = 3.4, 2.7  # inches: one column of a two-column journal
_STYLE: dict[str, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 5),
    "lines.linewidth": 1.2,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.labelspacing": 0.3,
    "xtick.top": True,
    "ytick.right": True,
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.labelsize": 9 for axis in "xy"},
    **{f"{axis}tick.minor.visible": True for axis in "xy"},
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": 300,
}
# The built-in model's parameters. Any other name is the user's text, and is never typeset.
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


def symbol(name: str) -> str:
    return _SYMBOLS.get(name) or literal(name)


def typeset(value: float, digits: int = 4) -> str:
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    if not exponent:
        return f"${mantissa}$"
    factor = "" if mantissa == "1" else rf"{mantissa} \times "
    return f"${factor}10^{{{int(exponent)}}}$"


def colour(index: int, count: int) -> Any:
    if count <= len(_COLOURS):
        return _COLOURS[index]
    return matplotlib.colormaps["turbo"]((index + 0.5) / count)


def panels(count: int, wider: float = 0) -> tuple[Figure, list[Axes]]:
    columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    figure = Figure(((_PANEL[0] + wider) * columns, _PANEL[1] * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def key(label: str, color: Any = "black", linestyle: Any = "-") -> Line2D:
    return Line2D([], [], color=color, linestyle=linestyle, label=label)


def legend(figure: Figure, handles: Sequence[Artist]) -> None:
    """Above the panels, where it hides no curve of any model, in as few rows as fit."""
    look: dict[str, Any] = {"loc": "outside upper right", "columnspacing": 1.0, "handlelength": 1.6}
    for rows in range(1, len(handles) + 1):
        box = figure.legend(handles=handles, ncols=math.ceil(len(handles) / rows), **look)
        if box.get_window_extent().width < 0.96 * figure.bbox.width or rows == len(handles):
            figure.set_figheight(figure.get_figheight() + 0.16 * rows)
            return
        box.remove()


def _label_short_log_axis(ax: Axes) -> None:
    """At 1, 2 and 5. Over about a decade, Matplotlib's own labels run into each other."""
    low, high = ax.get_xlim()
    if ax.get_xscale() == "log" and 2.5 < high / low < 40:
        ax.xaxis.set_major_formatter(lambda value, _: typeset(value))
        ax.xaxis.set_minor_formatter(lambda value, _: typeset(value) if f"{value:.0e}"[0] in "25" else "")


def save(figures: Iterable[tuple[str, Figure]], folder: Path, suffix: str = "") -> list[Path]:
    """Write each figure as PNG and PDF, in our style whatever the user's matplotlibrc says."""
    files = {}
    with matplotlib.style.context(_STYLE, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, figure in figures:
            for ax in figure.axes:
                _label_short_log_axis(ax)
            for kind in "png", "pdf":
                content = io.BytesIO()
                figure.savefig(content, format=kind, metadata={"CreationDate": None} if kind == "pdf" else {})
                files[f"{name}{suffix}.{kind}"] = content.getvalue()
                figure.set_layout_engine("none")  # the first file has settled it
    replace_files(folder, files)
    return [folder / name for name in files]
