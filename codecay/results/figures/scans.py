"""The figures of scans: curves for one parameter, maps for two, and a panel for each of more."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from codecay.cosmology.constants import OBSERVED_OMEGA_H2
from codecay.results.figures import maps
from codecay.results.figures.labels import (
    FULL,
    MB,
    STANDARD,
    assignment,
    literal,
    parameter,
    typeset,
    unit_symbol,
)
from codecay.results.figures.scan import LINESTYLES, OBSERVED, Columns, Quantity, failures, norm_of, scale_of
from codecay.results.figures.style import Figures, colour, key, legend, panels

_FEW = 3  # values of a second parameter, which are then curves and not a map
_MARKED = 20  # points, up to which each has a marker
_TARGETS = {"phase-space": FULL, "thermal": MB, "standard": STANDARD}


def comparable(tables: Sequence[Columns]) -> bool:
    return (
        len({(*table.axes, *map(table.units.get, table.axes)) for table in tables})
        == len(tables[0].axes)
        == 1
    )


def figures(*tables: Columns) -> Figures:
    """Several scans must be `comparable`. They share their figures."""
    families = list(zip(tables, _titles(tables), strict=True)) if len(tables) > 1 else _families(tables[0])
    quantities = [(table, title, table.quantities()) for table, title in families]
    for stem in dict.fromkeys(stem for _, _, found in quantities for stem in found):
        having = [(table, title, found[stem]) for table, title, found in quantities if stem in found]
        table, _, quantity = having[0]
        if stem == "tuned" and all(_same(having[0], other) for other in having):
            having = [(table, "", quantity)]  # the last would hide the others
        if len(table.axes) == 2:
            yield stem, maps.figure(table, quantity)
        elif len({quantity.label for _, _, quantity in having}) == 1:
            yield stem, _curves(having, abundance=stem == "omega_h2")


def _same(*families: tuple[Columns, str, Quantity]) -> bool:
    one, other = ([table.varied[table.axes[0]], quantity.values] for table, _, quantity in families)
    return np.array_equal(one, other, equal_nan=True)


def _families(table: Columns) -> list[tuple[Columns, str]]:
    if len(table.axes) == 2:
        few, many = sorted(table.axes, key=lambda name: np.unique(table.varied[name]).size)
        values = np.unique(table.varied[few])
        if values.size <= _FEW and np.unique(table.varied[many]).size > _FEW + 1:
            name, unit = parameter(table.job, few), unit_symbol(table.units[few])
            return [
                (table.where(table.varied[few] == v), f"{name} = {typeset(v)} {unit}".strip()) for v in values
            ]
    return [(table, "")]


def _titles(tables: Sequence[Columns]) -> list[str]:
    """What tells scans apart: what they are tuned against, or a parameter, or else their folders."""
    jobs = [table.job for table in tables if table.job]
    if len(jobs) == len(tables) and all(job.config.model == jobs[0].config.model for job in jobs):
        facts = [{"": _TARGETS[job.tune.against]} if job.tune else {} for job in jobs]
        for found, job, table in zip(facts, jobs, tables, strict=True):
            for name in job.nominal.parameters.keys() - {*table.varied, *table.tuned}:
                found[name] = assignment(job, name, job.nominal.parameters[name])
        differing = {name for found in facts for name in found if len({f.get(name) for f in facts}) > 1}
        titles = [", ".join(found.get(name, "") for name in sorted(differing)) for found in facts]
        if len(differing) == 1 and len(set(titles)) == len(tables) and all(titles):
            return titles
    return [literal(table.name) for table in tables]


def _curves(families: Sequence[tuple[Columns, str, Quantity]], abundance: bool) -> Figure:
    """A kind of line for each way of solving. Colours tell the families apart, or else repeat the kinds."""
    first, alone = families[0][0], len(families) == 1
    figure, axes = panels(len(first.axes))
    norm = norm_of(
        np.concatenate([curve for _, _, quantity in families for curve in quantity.curves.values()])
    )
    keys: dict[str, Line2D] = {}
    notes: dict[str, Line2D] = {}
    for ax, name in zip(axes, first.axes, strict=True):
        ax.set_xscale(**scale_of(np.concatenate([table.varied[name] for table, _, _ in families])))
        ax.set(xlabel=first.label(name), ylabel=families[0][2].label)
        ax.set_yscale("log" if isinstance(norm, LogNorm) else "linear")
        for number, (table, title, quantity) in enumerate(families):
            x = table.varied[name]
            order = np.argsort(x)
            for index, (kind, curve) in enumerate(quantity.curves.items()):
                color = colour(index, 3) if alone else colour(number, len(families))
                linestyle = LINESTYLES[kind] if abundance else "-"
                look: dict[str, Any] = {"color": color, "linestyle": linestyle if len(axes) == 1 else ""}
                if len(axes) > 1 or x.size <= _MARKED or not np.isfinite(curve).all():
                    look |= {"marker": "o", "markersize": 2}
                ax.plot(x[order], curve[order], **look)
                if title:
                    keys[title] = key(title, color)
                if abundance:
                    look["color"] = color if alone else "black"
                    notes[kind] = Line2D([], [], label=kind, **look)
            # On the frame, where a cross cannot be read as a value.
            failed = ~np.isfinite(quantity.values)
            for line in failures(ax, x[failed], np.zeros(failed.sum()), transform=ax.get_xaxis_transform()):
                notes["failed"] = line
            ax.update_datalim(np.array([(x[0], norm.vmin), (x[0], norm.vmax)]))
        ax.autoscale_view()
        if abundance and ax.get_ylim()[0] < OBSERVED_OMEGA_H2 < ax.get_ylim()[1]:
            look = {"color": "grey", "linewidth": 0.6, "zorder": 1, "label": OBSERVED}
            notes["observed"] = ax.axhline(OBSERVED_OMEGA_H2, **look)
    legend(figure, [*keys.values(), *notes.values()])
    return figure
