"""A species' distribution: its snapshots, and its spectrum at the end."""

import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from codecay.results.figures.labels import MB, typeset
from codecay.results.figures.run import Run, species_of
from codecay.results.figures.style import Figures, colour, key, legend, on_axes, panels
from codecay.solvers.problem import Snapshot

Titled = Sequence[tuple[Run, str]]
_LISTED_SNAPSHOTS = 12


def figures(in_phase_space: Titled, runs: Titled) -> Figures:
    for name, text in species_of([run for run, _ in runs]).items():
        stem = re.sub(r"\W", "_", name)
        shown = [
            pair for pair in in_phase_space if any(map(_visible, pair[0].result.snapshots.get(name, ())))
        ]
        if shown:
            yield f"f_{stem}", _snapshots(shown, name, text)
        if shown := [pair for pair in runs if name in pair[0].result.spectra]:
            yield f"relic_{stem}", _spectra(shown, name, text)


def _snapshots(runs: Titled, name: str, text: str) -> Figure:
    figure, axes = panels(len(runs), wider=0.6)
    for ax, (run, title) in zip(axes, runs, strict=True):
        ax.set_title(title)
        _draw_snapshots(ax, run, name)
    lines = [(ax, line) for ax in axes for line in ax.lines]
    thermal = any(line.get_gid() == MB and on_axes(ax, line) for ax, line in lines)
    peak = any(line.get_gid() == "peak" for _, line in lines)
    keys = [key(MB, linestyle="--")] * thermal + [key(r"$\sqrt{2m\,\Delta m}$", "grey", ":")] * peak
    legend(figure, [key(text), *keys])
    return figure


def _spectra(runs: Titled, name: str, text: str) -> Figure:
    figure, (ax,) = panels(1)
    ends, heights = [], []
    for index, (run, title) in enumerate(runs):
        spectrum = run.result.spectra[name]
        q, density = spectrum.q, spectrum.q**2 * spectrum.f
        ax.plot(q, density, color=colour(index, len(runs)), label=title)
        number = np.cumsum(density * np.gradient(q))
        ends.append(q[np.searchsorted(number, np.array([0.01, 0.5, 0.997]) * number[-1])])
        heights.append(density.max())
    low, middle, high = np.transpose(ends)
    ax.set(xlabel="$q = p/T$", ylabel=f"$q^2 f$ of {text}")
    if high.max() > 20 * middle.min():
        ax.set(xscale="log", xlim=(max(low.min(), middle.min() / 100), 1.5 * high.max()))
    else:
        ax.set_xlim(0, 1.1 * high.max())
    if max(heights) > 30 * min(heights):
        ax.set(yscale="log", ylim=(min(heights) / 100, 2 * max(heights)))
    else:
        ax.set_ylim(0, 1.08 * max(heights))
    if len(runs) > 1:
        legend(figure, ax.lines)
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
        ax.plot(
            shot.p, np.maximum(shot.f_MB, floor * 1e-6), color=color, linestyle="--", linewidth=0.7, gid=MB
        )
        listed += ax.plot(shot.p, np.maximum(shot.f, floor * 1e-6), color=color, label=typeset(shot.x, 5))
    for peak in _peaks(run, name):
        if p_low < peak < p_high:
            ax.axvline(peak, color="grey", linestyle=":", gid="peak")
    listed = [line for line in listed if on_axes(ax, line)]
    listed = listed[:: math.ceil(len(listed) / _LISTED_SNAPSHOTS) or 1]
    ax.legend(handles=listed, title="$x$", loc="upper left", bbox_to_anchor=(1, 1.05), handlelength=1)
