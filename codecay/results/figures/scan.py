"""A scan as its figures see it: the quantities to draw, and their scales."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D

from codecay.cosmology.constants import OBSERVED_OMEGA_H2
from codecay.cosmology.dof import Array
from codecay.job import Job
from codecay.results.figures.labels import FULL, MB, STANDARD, parameter, with_unit

OBSERVED = rf"$\Omega h^2 = {OBSERVED_OMEGA_H2}$"
LEAST_SPREAD = 0.005  # of a figure's range, so that the solver's tolerance does not pass for an effect
LINESTYLES = {FULL: "-", MB: "--", STANDARD: ":"}
_SUPERSCRIPTS = {FULL: "full", MB: "MB", STANDARD: "standard"}
_NOTABLE = 1e-4  # a delta_N_eff that is worth a figure


class Quantity(NamedTuple):
    """`curves` has the values for each way of solving that there is, the best first."""

    label: str
    curves: dict[str, Array]

    @property
    def values(self) -> Array:
        return next(iter(self.curves.values()))


@dataclass(frozen=True)
class Columns:
    """A scan's table, with NaN where a point has no result. `omega_h2` is that of its own method."""

    varied: Mapping[str, Array]
    tuned: Mapping[str, Array]
    units: Mapping[str, str]
    omega_h2: Array
    omega_h2_MB: Array | None
    omega_h2_standard: Array | None = None
    delta_N_eff: Array | None = None
    method: str = "conservative"
    job: Job | None = None
    name: str = ""

    def label(self, name: str) -> str:
        return with_unit(parameter(self.job, name), self.units[name])

    @property
    def axes(self) -> list[str]:
        names = [name for name, values in self.varied.items() if np.ptp(values)]
        return names or list(self.varied)[:1]

    def where(self, rows: Any) -> "Columns":
        changes: dict[str, Any] = {n: v[rows] for n, v in vars(self).items() if isinstance(v, np.ndarray)}
        for name in "varied", "tuned":
            changes[name] = {key: values[rows] for key, values in getattr(self, name).items()}
        return replace(self, **changes)

    @property
    def abundances(self) -> dict[str, Array]:
        best = {"thermal": MB, "standard": STANDARD}.get(self.method, FULL)
        others = {MB: self.omega_h2_MB, STANDARD: self.omega_h2_standard}
        return {best: self.omega_h2} | {k: v for k, v in others.items() if v is not None and (v > 0).any()}

    def quantities(self) -> dict[str, Quantity]:
        """By the stem of their files."""
        (best, omega_h2), *others = self.abundances.items()
        found = {"omega_h2": Quantity(r"$\Omega h^2$", self.abundances)}
        for kind, values in others:
            label = rf"$\Omega^\mathrm{{{_SUPERSCRIPTS[best]}}}\,/\,\Omega^\mathrm{{{_SUPERSCRIPTS[kind]}}}$"
            ratio = omega_h2 / np.where(values > 0, values, np.nan)
            found["ratio" if kind == MB else "ratio_standard"] = Quantity(label, {best: ratio})
        for name, values in self.tuned.items():
            found["tuned"] = Quantity(self.label(name), {best: values})
        if self.delta_N_eff is not None and (self.delta_N_eff > _NOTABLE * (omega_h2 > 0).any()).any():
            found["delta_N_eff"] = Quantity(r"$\Delta N_\mathrm{eff}$", {best: self.delta_N_eff})
            if not (omega_h2 > 0).any():
                del found["omega_h2"]
        return {stem: quantity for stem, quantity in found.items() if np.isfinite(quantity.values).any()}


def scale_of(values: Array) -> dict[str, Any]:
    """The scale on which a parameter's values are spread most evenly."""
    sizes = np.unique(np.abs(values[values != 0]))
    if sizes.size < 2 or sizes[-1] < 8 * sizes[0]:
        return {"value": "linear"}
    middle = np.median(sizes) if sizes.size > 2 else 0
    if middle > (np.sqrt(sizes[0] * sizes[-1]) + (sizes[0] + sizes[-1]) / 2) / 2:
        return {"value": "linear"}
    return {"value": "log"} if values.min() > 0 else {"value": "symlog", "linthresh": sizes[0]}


def norm_of(values: Array) -> Normalize:
    known = values[np.isfinite(values)]
    low, high = known.min(), known.max()
    if low >= 0 and high > 50 * known[known > 0].min(initial=np.inf):
        return LogNorm(known[known > 0].min(), high, clip=True)
    margin = max(0, LEAST_SPREAD * abs(high) - (high - low)) / 2 or (high == low) / 2
    return Normalize(low - margin, high + margin)


def failures(ax: Axes, x: Array, y: Array, **look: Any) -> list[Line2D]:
    return (
        ax.plot(x, y, "x", color="red", markersize=4, label="No result", clip_on=False, **look)
        if x.size
        else []
    )
