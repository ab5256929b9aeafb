"""Every numerical setting of a phase-space pass, from one number."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Precision:
    """`target` is the relative error that a pass aims at. Grid errors fall as the fifth power of the step."""

    target: float
    shapes: bool = False  # also resolve what only snapshots show

    @property
    def resolution(self) -> float:
        return (1e-3 / self.target) ** 0.2

    @property
    def nodes_per_e_fold(self) -> float:
        return 9.0 * self.resolution

    @property
    def cold_width(self) -> float:
        """Up to how many thermal momenta the nodes are evenly spaced."""
        return 1.5

    @property
    def nodes_per_T(self) -> float:
        """Added where a threshold or a resonance draws on a tail."""
        return 0.6 * self.resolution

    @property
    def strong(self) -> float:
        """Events per particle and e-fold above which such a tail gets those nodes."""
        return 30 * self.target

    @property
    def nodes_per_depth(self) -> float:
        """Below a threshold, for each e-fold by which the products are rarer."""
        return 0.75 + 0.25 * self.resolution

    @property
    def nodes_per_sigma(self) -> float:
        """Added around a peak of production."""
        return 2.0 * self.resolution * self.shapes

    @property
    def reach(self) -> float:
        """In temperatures, from the mean energy of a reacting particle to the top of the grid."""
        return 16 + 5 * self.resolution

    @property
    def order(self) -> int:
        return max(5, round(7 * self.resolution))

    @property
    def slices(self) -> int:
        """Of s. Their noise shows only in the few particles near rest, so only snapshots need many."""
        return max(5, round((16 if self.shapes else 8) * self.resolution))

    @property
    def points(self) -> int:
        return max(3, round(3.5 * self.resolution))

    @property
    def window(self) -> float:
        """In ln a: how long one set of grids serves."""
        return 0.7

    @property
    def tolerance(self) -> float:
        return 0.02 * self.target

    @property
    def tail(self) -> float:
        """Nodes that hold less than this share of the mean are controlled in absolute terms."""
        return 1e-3 if self.shapes else 0.3

    @property
    def distortion(self) -> float:
        """The estimated departure from Maxwell-Boltzmann at which phase space takes over."""
        return self.target

    @property
    def negligible(self) -> float:
        """Events per particle and window that need no room on the grids."""
        return 0.01 * self.target

    @property
    def settled(self) -> float:
        """The change of the abundance, from one window to the next, at which the moments take over again."""
        return 0.05 * self.target
