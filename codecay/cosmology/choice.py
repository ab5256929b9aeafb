"""The plasma for a configuration's choice of degrees of freedom."""

from functools import lru_cache

import numpy as np

from codecay.cosmology import dof
from codecay.cosmology.constants import ENTROPY_TODAY, GEV_PER_KELVIN, PHOTONS_AND_ELECTRONS, T_CMB_KELVIN
from codecay.cosmology.dof import Array, Dof
from codecay.cosmology.dof_file import DofTable
from codecay.cosmology.plasma import Plasma


@lru_cache(maxsize=8)
def plasma(choice: str | tuple[float, float] | DofTable) -> Plasma:
    """From a built-in name, constant (g, h), or a table."""
    if isinstance(choice, DofTable):
        return Plasma(interpolated(choice))
    if isinstance(choice, tuple):
        return Plasma(dof.constant(*choice))
    if choice == PHOTONS_AND_ELECTRONS:
        return Plasma(dof.photons_and_electrons)
    return Plasma(dof.borsanyi() if choice == "borsanyi" else dof.saikawa_shirai)


def entropy_today(choice: str, plasma: Plasma) -> float:
    """In GeV^3: the Particle Data Group's, or the plasma's own at the temperature of the CMB."""
    return ENTROPY_TODAY if choice == "pdg" else float(plasma.entropy(T_CMB_KELVIN * GEV_PER_KELVIN))


def interpolated(table: DofTable) -> Dof:
    """Monotonic cubics in the logarithms, which do not overshoot at a table's steps."""
    from scipy.interpolate import PchipInterpolator

    spline = PchipInterpolator(np.log(table.T), np.log([table.g, table.h]), axis=1)

    def inside(T: Array) -> tuple[Array, Array]:
        g, h = np.exp(spline(np.log(T)))
        return g, h

    return dof.continued(inside, table.T[0], table.T[-1])
