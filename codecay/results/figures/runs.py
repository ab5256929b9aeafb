"""Yields, their ratio to the Maxwell-Boltzmann ones, temperatures and distributions of one run or several."""

import math
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from codecay.cosmology.dof import Array
from codecay.job import Job
from codecay.results.figures.style import MB, Figures, colour, key, legend, literal, panels, symbol, typeset
from codecay.results.result import Result, load
from codecay.solvers.problem import Snapshot

_FULL = "Phase space"
_LINES = {"Y_{}": (_FULL, "-"), "Y_{}_MB": (MB, "--"), "Y_{}_eq": ("Equilibrium", ":")}
_T_LINES = {"T_{}": (_FULL, "-"), "T_{}_MB": (MB, "--")}
_LISTED_SNAPSHOTS = 12
_LABEL_WIDTH = 40  # letters that fit above a panel


@dataclass(frozen=True)
class Run:
    folder: Path
    result: Result
    job: Job

    @classmethod
    def read(cls, folder: Path) -> "Run":
        return cls(folder, load(folder), Job(folder / "config.yaml"))

    @property
    def x(self) -> Array:
        return self.result.yields["x"]

    def Y(self, name: str) -> Array:
        yields = self.result.yields
        return yields.get(f"Y_{name}", yields[f"Y_{name}_MB"])

    @property
    def survivors(self) -> list[str]:
        """The species that are left at the end, or all if none is."""
        species = self.result.species
        left = [name for name, relic in species.items() if 1e-9 * self.Y(name).max() < relic.Y]
        weights = {name: relic.Y * relic.mass for name, relic in species.items()}
        left += [name for name, weight in weights.items() if weight > 1e-3 * max(weights.values())]
        return [name for name in species if name in left or not left]

    @property
    def floor(self) -> float:
        """The least yield worth showing."""
        ends = [(Y[-1], Y.max()) for Y in map(self.Y, self.survivors)]
        return max(min(max(min(last / 30, peak / 1e3), 1e-25 * peak) for last, peak in ends), 1e-300)

    @property
    def window(self) -> tuple[float, float]:
        """The x between which something happens."""
        Y = np.maximum([self.Y(name) for name in self.result.species], self.floor)
        Y_eq = np.maximum([self.result.yields[f"Y_{name}_eq"] for name in self.result.species], self.floor)

        def apart(other: Array, by: float) -> Array:
            return self.x[(np.abs(np.log(Y / other)) > by).any(axis=0)]

        begun, unfinished = apart(Y_eq, 0.5), apart(Y[:, -1:], 0.02)
        if self.x[0] in begun:  # out of equilibrium from the start
            begun = apart(Y[:, :1], 0.5)
        if not (begun.size and unfinished.size):
            return self.x[0], self.x[-1]
        first, last = sorted([begun[0], unfinished[-1]])
        return max(self.x[0], first / 2), min(self.x[-1], 2 * last)


def figures(runs: Sequence[Run]) -> Figures:
    """A panel for each run, except that ratios share one."""
    labels = _labels(runs)
    yield "yields", _histories(runs, labels, _LINES, _draw_yields)
    yield "temperatures", _histories(runs, labels, _T_LINES, _draw_temperatures)
    if full := [
        pair for pair in zip(runs, labels, strict=True) if pair[0].job.config.solver.method != "thermal"
    ]:
        yield "ratio", _ratios(full)
    for name in _species(runs):
        shown = [
            (run, label) for run, label in full if any(map(_visible, run.result.snapshots.get(name, ())))
        ]
        if shown:
            figure, axes = panels(len(shown), wider=0.6)
            for ax, (run, label) in zip(axes, shown, strict=True):
                ax.set_title(label)
                _draw_snapshots(ax, run, name)
            peaks = [key(r"$\sqrt{2m\,\Delta m}$", "grey", ":")] * any(_peaks(run, name) for run, _ in shown)
            legend(figure, [key(literal(name)), key(MB, linestyle="--"), *peaks])
            yield "f_" + re.sub(r"\W", "_", name), figure


def _species(runs: Sequence[Run]) -> list[str]:
    return list(dict.fromkeys(name for run in runs for name in run.result.species))


def _labels(runs: Sequence[Run]) -> list[str]:
    """What tells the runs apart: a parameter or two and the method, or else their folders."""
    if len(runs) == 1:
        return [""]

    def facts(run: Run) -> dict[str, str]:
        found: dict[str, str] = {"method.": run.job.config.solver.method}
        for name, value in run.result.parameters.items():
            if name != run.result.summary["tuned"]:
                unit = run.job.model.parameters.unit(name).name
                found[name] = f"{symbol(name)} = {typeset(value)} {unit}".strip()
        return found

    def physics(job: Job) -> object:
        tables = {name: text for name, text in job.files.items() if name != "config.yaml"}
        return job.config.model, job.config.cosmology, tables, job.tune

    known = list(map(facts, runs))
    differing = [name for name in known[0] if len({entry.get(name) for entry in known}) > 1]
    labels = [", ".join(entry.get(name, "") for name in differing) for entry in known]
    comparable = all(
        entry.keys() == known[0].keys() and physics(run.job) == physics(runs[0].job)
        for run, entry in zip(runs, known, strict=True)
    )
    if comparable and len(differing) <= 2 and len(set(labels)) == len(runs):
        return labels
    names = [run.folder.resolve().name for run in runs]
    if len(set(names)) < len(runs):
        names = [str(run.folder) for run in runs]
    return ["\n".join(map(literal, textwrap.wrap(name, _LABEL_WIDTH))) for name in names]


def _x_label(runs: Sequence[Run]) -> str:
    masses = {run.result.summary["m_ref"] for run in runs}
    return f"$x$ = {typeset(masses.pop(), 6)} GeV$/T$" if len(masses) == 1 else r"$x = m_\mathrm{ref}/T$"


Curves = list[tuple[Array, dict[str, Any]]]


def _histories(
    runs: Sequence[Run],
    labels: Sequence[str],
    lines: dict[str, tuple[str, str]],
    draw: Callable[[Axes, Run, Curves], None],
) -> Figure:
    """A colour for each species, and a kind of line for each column that the run has."""
    figure, axes = panels(len(runs))
    species, kinds = _species(runs), {}
    for ax, run, label in zip(axes, runs, labels, strict=True):
        ax.set(xscale="log", xlim=run.window, xlabel=_x_label([run]), title=label)
        curves: Curves = []
        for name in run.result.species:
            for pattern, (kind, linestyle) in lines.items():
                if (column := run.result.yields.get(pattern.format(name))) is not None:
                    kinds[kind] = key(kind, linestyle=linestyle)
                    color = colour(species.index(name), len(species))
                    look = {"color": color, "linestyle": linestyle}
                    if kind == MB and _FULL in kinds:  # to be seen where the two agree
                        look |= {"color": 0.45 * np.array(to_rgb(color)), "linewidth": 0.7}
                    curves.append((column, look))
        draw(ax, run, curves)
    names = [key(literal(name), colour(index, len(species))) for index, name in enumerate(species)]
    legend(figure, [*names, *kinds.values()])
    return figure


def _shown(ax: Axes, x: Array) -> slice:
    """The rows within the axes, and one more on each side."""
    first, last = np.searchsorted(x, ax.get_xlim())
    return slice(max(first - 1, 0), last + 1)


def _draw_yields(ax: Axes, run: Run, curves: Curves) -> None:
    rows = _shown(ax, run.x)
    top = max(run.floor * 10, *(run.Y(name)[rows].max() for name in run.result.species))
    ax.set(yscale="log", ylim=(run.floor, top * (top / run.floor) ** 0.05), ylabel="$Y = n/s$")
    for Y, look in curves:
        ax.plot(run.x[rows], np.maximum(Y[rows], run.floor * 1e-6), **look)


def _draw_temperatures(ax: Axes, run: Run, curves: Curves) -> None:
    rows = _shown(ax, run.x)
    ax.axhline(1, color="grey", linewidth=0.5)
    for T, look in curves:
        ax.plot(run.x[rows], np.where(T > 0, T / run.result.yields["T"], np.nan)[rows], **look)
    low, high = ax.dataLim.intervaly
    ax.set_ylabel(r"$T_\mathrm{species}\,/\,T$")
    if high > 5 * low:
        ax.set_yscale("log")
    elif high - low < 0.02:
        ax.set_ylim(0.98, 1.02)


def _ratios(runs: Sequence[tuple[Run, str]]) -> Figure:
    figure, (ax,) = panels(1)
    curves = [(run, label, name) for run, label in runs for name in run.survivors]
    ax.axhline(1, color="grey", linewidth=0.5)
    names = {name for _, _, name in curves}
    first, last = math.inf, max(run.window[1] for run, _ in runs)
    for index, (run, label, name) in enumerate(curves):
        Y_MB = run.result.yields[f"Y_{name}_MB"]
        rows = (run.floor / 100 < Y_MB) & (run.Y(name) > 0) & (run.x <= last * 1.1)
        x, ratio = run.x[rows], run.Y(name)[rows] / Y_MB[rows]
        departure = np.abs(ratio - 1)
        departed = x[departure > max(1e-3, 0.02 * departure.max(initial=0))]
        first = min(first, departed.min(initial=math.inf) / 3)
        text = ", ".join(filter(None, [literal(name) * (len(names) > 1), label]))
        ax.plot(x, ratio, color=colour(index, len(curves)), label=text)
    start = min(run.window[0] for run, _ in runs)
    ax.set(xscale="log", xlim=(first if start < first < last / 3 else start, last))
    whose = f" of {literal(min(names))}" * (len(names) == 1)
    ax.set(xlabel=_x_label([run for run, _ in runs]), ylabel=r"$Y\,/\,Y^\mathrm{MB}$" + whose)
    low, high = ax.dataLim.intervaly
    if high > 10 * low:
        ax.set_yscale("log")
    elif high - low < 0.02:  # so that the solver's tolerance does not pass for an effect
        ax.set_ylim(min(low - 0.002, 0.99), max(high + 0.002, 1.01))
    if len(curves) > 1:
        legend(figure, ax.lines[1:])
    return figure


def _visible(snapshot: Snapshot) -> bool:
    return bool((snapshot.f[snapshot.p > 0] > 0).any())


def _peaks(run: Run, name: str) -> set[float]:
    """The momenta at which a slightly heavier pair at rest makes a pair of this species."""
    tune = run.job.tune
    sector = (run.job.point(run.result.parameters[tune.parameter]) if tune else run.job.nominal).sector
    peaks = set()
    for process in sector.reactions:
        if len(process.reactants) == len(process.products) == 2:
            legs = [sector.species[index] for index in process.legs]
            for a, other_a, b, other_b in legs, legs[::-1]:
                if a == other_a and b == other_b and b.name == name and b.mass < a.mass < 1.25 * b.mass:
                    peaks.add(math.sqrt(2 * b.mass * (a.mass - b.mass)))
    return peaks


def _draw_snapshots(ax: Axes, run: Run, name: str) -> None:
    snapshots = list(filter(_visible, run.result.snapshots[name]))
    bulks = [(shot.p**3 * shot.f).argmax() for shot in snapshots]
    p_bulk = [shot.p[bulk] for shot, bulk in zip(snapshots, bulks, strict=True)]
    logarithmic = max(p_bulk) > 20 * min(p_bulk)
    p_low = min(p_bulk) / 30 if logarithmic else 0
    top = max(shot.f[shot.p >= p_low].max() for shot in snapshots)
    floor = max(min(shot.f[bulk] for shot, bulk in zip(snapshots, bulks, strict=True)) / 1e4, top * 1e-30)
    p_high = min(max(shot.p[shot.f > floor].max(initial=0) for shot in snapshots), 4 * max(p_bulk))
    ax.set(xscale="log" if logarithmic else "linear", xlim=(p_low, p_high), xlabel="$p$ [GeV]")
    ax.set(yscale="log", ylim=(floor, top * (top / floor) ** 0.05), ylabel="$f$")
    listed = []
    for index, shot in enumerate(snapshots):
        color = colormaps["viridis"](0.9 * index / max(1, len(snapshots) - 1))
        ax.plot(shot.p, np.maximum(shot.f_MB, floor * 1e-6), color=color, linestyle="--", linewidth=0.7)
        listed += ax.plot(shot.p, np.maximum(shot.f, floor * 1e-6), color=color, label=typeset(shot.x, 5))
    for peak in _peaks(run, name):
        ax.axvline(peak, color="grey", linestyle=":")
    listed = listed[:: math.ceil(len(listed) / _LISTED_SNAPSHOTS)]
    ax.legend(handles=listed, title="$x$", loc="upper left", bbox_to_anchor=(1, 1.05), handlelength=1)
