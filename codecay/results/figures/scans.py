"""A scan: curves for one parameter, maps for two, and a panel for each of more."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.tri import Triangulation

from codecay.cosmology.dof import Array
from codecay.results.figures.style import MB, Figures, colour, key, legend, literal, panels, symbol

OBSERVED_OMEGA_H2 = 0.12
_OBSERVED = rf"$\Omega h^2 = {OBSERVED_OMEGA_H2}$"
_LEAST_SPREAD = 0.005  # of a figure's range, so that the solver's tolerance does not pass for an effect


@dataclass(frozen=True)
class Columns:
    """A scan's table, with NaN where a point has no result. `omega_h2_MB` is None for the thermal method."""

    varied: Mapping[str, Array]
    tuned: Mapping[str, Array]
    units: Mapping[str, str]
    omega_h2: Array
    omega_h2_MB: Array | None

    def label(self, name: str) -> str:
        return symbol(name) + (f" [{literal(self.units[name])}]" if self.units[name] else "")

    @property
    def axes(self) -> list[str]:
        names = [name for name, values in self.varied.items() if np.ptp(values)]
        return names or list(self.varied)[:1]


def figures(table: Columns) -> Figures:
    quantities = {"omega_h2": (r"$\Omega h^2$", table.omega_h2)}
    if table.omega_h2_MB is not None:
        ratio = table.omega_h2 / np.where(table.omega_h2_MB > 0, table.omega_h2_MB, np.nan)
        quantities["ratio"] = r"$\Omega\,/\,\Omega^\mathrm{MB}$", ratio
    for name, values in table.tuned.items():
        quantities["tuned"] = table.label(name), values
    for stem, (label, values) in quantities.items():
        if np.isfinite(values).any():
            draw = _map if len(table.axes) == 2 else _curves
            yield stem, draw(table, label, values)


def _scale(values: Array) -> dict[str, Any]:
    """The scale on which a parameter's values are spread most evenly."""
    sizes = np.unique(np.abs(values[values != 0]))
    if sizes.size < 2 or sizes[-1] < 8 * sizes[0]:
        return {"value": "linear"}
    middle = np.median(sizes) if sizes.size > 2 else 0
    if middle > (np.sqrt(sizes[0] * sizes[-1]) + (sizes[0] + sizes[-1]) / 2) / 2:
        return {"value": "linear"}
    return {"value": "log"} if values.min() > 0 else {"value": "symlog", "linthresh": sizes[0]}


def _norm(values: Array) -> Normalize:
    known = values[np.isfinite(values)]
    low, high = known.min(), known.max()
    if low >= 0 and high > 50 * known[known > 0].min(initial=np.inf):
        return LogNorm(known[known > 0].min(), high, clip=True)
    margin = max(0, _LEAST_SPREAD * abs(high) - (high - low)) / 2 or (high == low) / 2
    return Normalize(low - margin, high + margin)


def _failures(ax: Axes, x: Array, y: Array, **look: Any) -> list[Line2D]:
    return (
        ax.plot(x, y, "x", color="red", markersize=4, label="No result", clip_on=False, **look)
        if x.size
        else []
    )


def _curves(table: Columns, label: str, values: Array) -> Figure:
    figure, axes = panels(len(table.axes))
    abundance, failed = values is table.omega_h2, ~np.isfinite(values)
    curves = [(values, "Phase space" if table.omega_h2_MB is not None else MB, "-")]
    if abundance and table.omega_h2_MB is not None:
        curves.append((table.omega_h2_MB, MB, "--"))
    norm = _norm(np.concatenate([curve for curve, _, _ in curves]))
    for ax, name in zip(axes, table.axes, strict=True):
        x = table.varied[name]
        order, handles = np.argsort(x), []
        ax.set_xscale(**_scale(x))
        ax.set(
            xlabel=table.label(name), ylabel=label, yscale="log" if isinstance(norm, LogNorm) else "linear"
        )
        for index, (curve, text, linestyle) in enumerate(curves):
            look: dict[str, Any] = {
                "linestyle": linestyle if len(axes) == 1 else "",
                "marker": "o",
                "markersize": 2,
            }
            handles += ax.plot(x[order], curve[order], color=colour(index, 2), label=text, **look)[:abundance]
        ax.update_datalim(np.array([(x[0], norm.vmin), (x[0], norm.vmax)]))
        ax.autoscale_view()
        if abundance and ax.get_ylim()[0] < OBSERVED_OMEGA_H2 < ax.get_ylim()[1]:
            handles.append(
                ax.axhline(OBSERVED_OMEGA_H2, color="grey", linewidth=0.6, zorder=1, label=_OBSERVED)
            )
        # On the frame, where a cross cannot be read as a value.
        handles += _failures(ax, x[failed], np.zeros(failed.sum()), transform=ax.get_xaxis_transform())
    if handles:
        legend(figure, handles)
    return figure


class _Plane:
    """Two parameters in the coordinates that the eye sees, where cells and contours are worked out."""

    def __init__(self, ax: Axes, x: Array, y: Array) -> None:
        self.ax = ax
        ax.set_xscale(**_scale(x))
        ax.set_yscale(**_scale(y))
        self.seen = ax.transScale.transform(np.c_[x, y]).T
        (self.xs, self.column), (self.ys, self.row) = (np.unique(u, return_inverse=True) for u in self.seen)
        self.is_grid = self.xs.size * self.ys.size == len(set(zip(x, y, strict=True)))
        self.edges = [
            axis.get_transform().inverted().transform(np.r_[u[0], (u[1:] + u[:-1]) / 2, u[-1]])
            for axis, u in ((ax.xaxis, self.xs), (ax.yaxis, self.ys))
        ]

    def gridded(self, values: Array) -> Array:
        grid = np.full((self.ys.size, self.xs.size), np.nan)
        grid[self.row, self.column] = values
        return grid

    def contour(self, values: Array, levels: Any, **look: Any) -> Any:
        """None if the points span no area. No line crosses a cell with a failed corner."""
        limits = {"xlim": self.ax.get_xlim(), "ylim": self.ax.get_ylim()}
        look |= {"levels": levels, "transform": self.ax.transLimits + self.ax.transAxes}
        lines: Any = None
        if self.is_grid:
            lines = self.ax.contour(self.xs, self.ys, self.gridded(values), **look)
        else:
            with suppress(RuntimeError, ValueError):
                x, y = self.seen
                triangles = Triangulation(x / np.ptp(x), y / np.ptp(y)).triangles
                mesh = Triangulation(x, y, triangles, np.isnan(values[triangles]).any(axis=1))
                lines = self.ax.tricontour(mesh, values, **look)
        self.ax.set(**limits)
        return lines


def _map(table: Columns, label: str, values: Array) -> Figure:
    figure, (ax,) = panels(1, wider=0.6)
    x, y = (table.varied[name] for name in table.axes)
    plane, norm, failed = _Plane(ax, x, y), _norm(values), ~np.isfinite(values)
    ax.set(xlabel=table.label(table.axes[0]), ylabel=table.label(table.axes[1]))
    look: dict[str, Any] = {"norm": norm, "cmap": "YlGnBu"}
    if plane.is_grid:
        colours: Any = ax.pcolormesh(*plane.edges, plane.gridded(values), rasterized=True, **look)
        ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    else:
        colours = ax.scatter(x, y, 12, values, edgecolors="black", linewidths=0.3, **look)
    bar = figure.colorbar(colours, label=label)
    handles = _failures(ax, x[failed], y[failed])
    if table.tuned:  # every point has the target abundance, so there is no line to draw for it
        levels = [level for level in bar.get_ticks() if np.nanmin(values) < level < np.nanmax(values)]
        levels = [level for level in levels if abs(level / np.nanmin(values) - 1) > _LEAST_SPREAD]
        if levels and (lines := plane.contour(values, levels, colors="black", linewidths=0.5)):
            bar.add_lines(lines)
    else:
        for omega_h2, text, line in (table.omega_h2, _OBSERVED, "-"), (table.omega_h2_MB, MB, "--"):
            if omega_h2 is not None and np.nanmin(omega_h2) < OBSERVED_OMEGA_H2 < np.nanmax(omega_h2):
                excess = np.log(np.maximum(omega_h2, 1e-300) / OBSERVED_OMEGA_H2)
                if plane.contour(excess, [0], colors=colour(1, 2), linestyles=line):
                    handles.append(key(text, colour(1, 2), line))
    if handles:
        legend(figure, handles)
    return figure
