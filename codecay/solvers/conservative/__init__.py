"""`method: conservative`: the full collision integrals, on grids that follow the particles."""

from codecay.solvers.conservative.driver import solve

__all__ = ["solve"]
