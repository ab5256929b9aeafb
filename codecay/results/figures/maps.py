"""A scan of two parameters, as a smooth map with contours."""

from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from codecay.cosmology.constants import OBSERVED_OMEGA_H2
from codecay.cosmology.dof import Array
from codecay.results.figures.scan import (
    LEAST_SPREAD,
    LINESTYLES,
    OBSERVED,
    Columns,
    Quantity,
    failures,
    norm_of,
    scale_of,
)
from codecay.results.figures.style import colour, key, legend, panels

_PIXELS = 240  # of the map along each axis, at least
_COARSE = 10  # points along an axis, below which they are shown, since the rest is interpolation


class _Plane:
    """Two parameters in the coordinates that the eye sees, where colours and contours are worked out."""

    def __init__(self, ax: Axes, x: Array, y: Array) -> None:
        self.ax, self.x, self.y = ax, x, y
        ax.set_xscale(**scale_of(x))
        ax.set_yscale(**scale_of(y))
        self.seen = ax.transScale.transform(np.c_[x, y]).T
        (self.xs, self.column), (self.ys, self.row) = (np.unique(u, return_inverse=True) for u in self.seen)
        self.is_grid = self.xs.size * self.ys.size == len(set(zip(x, y, strict=True)))
        self.look: dict[str, Any] = {"transform": ax.transLimits + ax.transAxes}

    def _gridded(self, values: Array) -> Array:
        grid = np.full((self.ys.size, self.xs.size), np.nan)
        grid[self.row, self.column] = values
        return grid

    def _refined(self, values: Array) -> tuple[Array, Array, Array]:
        """By monotonic cubics, which add no peak to the data. Around failed points by straight lines."""
        from scipy.interpolate import PchipInterpolator, RegularGridInterpolator

        grid = self._gridded(values)
        xs, ys = (
            np.interp(
                np.linspace(0, u.size - 1, (u.size - 1) * (_PIXELS // u.size + 1) + 1), range(u.size), u
            )
            for u in (self.xs, self.ys)
        )
        if np.isfinite(grid).all():
            return xs, ys, PchipInterpolator(self.ys, PchipInterpolator(self.xs, grid, axis=1)(xs))(ys)
        return xs, ys, RegularGridInterpolator((self.ys, self.xs), grid)((ys[:, None], xs))

    def _mesh(self, values: Array) -> Triangulation:
        x, y = self.seen
        triangles = Triangulation(x / np.ptp(x), y / np.ptp(y)).triangles
        return Triangulation(x, y, triangles, np.isnan(values[triangles]).any(axis=1))

    def paint(self, values: Array, norm: Normalize) -> Any:
        """Nothing is interpolated across a point without a result."""
        ax, look = self.ax, dict[str, Any](norm=norm, cmap="YlGnBu", rasterized=True)
        if not self.is_grid:
            colours: Any = ax.scatter(
                self.x, self.y, 6, values, edgecolors="black", linewidths=0.2, zorder=2, **look
            )
            ax.update_datalim(np.c_[self.x, self.y])  # the failed points too
            limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
            with suppress(RuntimeError, ValueError):  # the points span no area
                ax.tripcolor(self._mesh(values), values, shading="gouraud", **look, **self.look)
            ax.set(**limits)
            return colours
        ax.set(xlim=(self.x.min(), self.x.max()), ylim=(self.y.min(), self.y.max()))
        edges = [np.r_[u[0], (u[1:] + u[:-1]) / 2, u[-1]] for u in (self.xs, self.ys)]
        colours = ax.pcolormesh(*edges, self._gridded(values), **look, **self.look)
        if isinstance(norm, LogNorm):
            xs, ys, fine = self._refined(np.log(np.maximum(values, norm.vmin or 0)))
            fine = np.exp(fine)
        else:
            xs, ys, fine = self._refined(values)
        ax.pcolormesh(xs, ys, fine, shading="nearest", **look, **self.look)
        if min(self.xs.size, self.ys.size) < _COARSE:
            ax.plot(self.x, self.y, ".", color="grey", markersize=1.5)
        return colours

    def contour(self, values: Array, levels: Any, **look: Any) -> Any:
        """None if there is no line to draw."""
        limits = {"xlim": self.ax.get_xlim(), "ylim": self.ax.get_ylim()}
        lines: Any = None
        if self.is_grid:
            lines = self.ax.contour(*self._refined(values), levels=levels, **look, **self.look)
        else:
            with suppress(RuntimeError, ValueError):
                lines = self.ax.tricontour(self._mesh(values), values, levels=levels, **look, **self.look)
        self.ax.set(**limits)
        return lines if lines and any(len(path.vertices) for path in lines.get_paths()) else None


def figure(table: Columns, quantity: Quantity) -> Figure:
    figure, (ax,) = panels(1, wider=0.6)
    x, y = (table.varied[name] for name in table.axes)
    values = quantity.values
    plane, norm, failed = _Plane(ax, x, y), norm_of(values), ~np.isfinite(values)
    ax.set(xlabel=table.label(table.axes[0]), ylabel=table.label(table.axes[1]))
    bar = figure.colorbar(plane.paint(values, norm), label=quantity.label)
    handles = failures(ax, x[failed], y[failed])
    if table.tuned:  # every point has the target abundance, so there is no line to draw for it
        levels = [level for level in bar.get_ticks() if np.nanmin(values) < level < np.nanmax(values)]
        levels = [level for level in levels if abs(level / np.nanmin(values) - 1) > LEAST_SPREAD]
        seen = (lambda v: np.log(np.maximum(v, 1e-300))) if isinstance(norm, LogNorm) else np.asarray
        if levels and plane.contour(
            seen(values), seen(levels), colors="black", linewidths=0.5, linestyles="-"
        ):
            bar.add_lines(levels, ["black"] * len(levels), [0.5] * len(levels))
    else:
        for index, (kind, omega_h2) in enumerate(table.abundances.items()):
            if (omega_h2 < OBSERVED_OMEGA_H2).any() and (omega_h2 > OBSERVED_OMEGA_H2).any():
                excess = np.log(np.maximum(omega_h2, 1e-300) / OBSERVED_OMEGA_H2)
                if plane.contour(excess, [0], colors=colour(1, 2), linestyles=LINESTYLES[kind]):
                    named = index and any(str(line.get_label()).startswith(OBSERVED) for line in handles)
                    handles.append(
                        key(kind if named else f"{OBSERVED}: {kind}", colour(1, 2), LINESTYLES[kind])
                    )
    legend(figure, handles)
    return figure
