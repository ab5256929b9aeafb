"""Distributions at given x, and at the end, from passes that are refined until they agree on f."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.sector import Distribution
from codecay.solvers import report
from codecay.solvers.conservative import reading, start, streaming
from codecay.solvers.conservative.control import MOST_PASSES, Control
from codecay.solvers.conservative.integration import Integration
from codecay.solvers.conservative.reference import Reference
from codecay.solvers.conservative.resolution import Budget
from codecay.solvers.evolution import evolve
from codecay.solvers.history import History
from codecay.solvers.problem import Snapshot, Spectrum

log = Log(__name__)

_COUNT = 8  # of snapshots, as in the paper's figure
_AHEAD = 0.6  # of the relics' change, or of their making: what is still to come after those snapshots
_F_WORK = 0.015  # of a run's budget: a pass for f that took more has no successor
_THERMAL = 0.5  # of the accuracy: a bound on distortions, below which f has no past
_COLD = 0.01  # T / m, below which redshift keeps a thermal shape


def default_x(reference: Reference) -> tuple[float, ...]:
    """x0 + n steps, as in the paper's figure, with a round step that spans most of the change.

    One more follows where relics are still being made after those.
    """
    history, problem = reference.history, reference.network.problem
    made = (reference.N / reference.N[-1])[:, reference.stable].min(axis=1, initial=1.0)
    busy = history.x[(reference.remaining > _AHEAD) | (made < 1 - _AHEAD)].max(initial=history.x[0])
    first = float(problem.x_start or max(start.first_row(reference, 0, None).x[0], busy / _COUNT))
    last = problem.x_end or float(history.x[-1])
    step = min(max(busy, 2 * first), last - first) / _COUNT
    if step <= 0:
        return (last,)
    decade = 10 ** np.floor(np.log10(step))
    step = decade * min((1, 2, 5, 10), key=lambda round_one: abs(np.log(round_one * decade / step)))
    shots = [float(f"{float(f'{first:.3g}') + n * step:.6g}") for n in range(_COUNT)]
    done = float(f"{1.2 * history.x[made < 1 - streaming.FREE].max(initial=0.0):.2g}")
    return tuple(x for x in shots + [done] * (done > shots[-1]) if history.x[0] * 1.01 < x <= last)


class Distributions:
    """`pieces` is the run, and `control` has its passes through phase space, if there were any."""

    def __init__(
        self, reference: Reference, pieces: list[History], control: Control | None, shots: tuple[float, ...]
    ) -> None:
        self.reference, self.network, self.pieces, self.shots = reference, reference.network, pieces, shots
        self.control = control
        starts = [one.integration.first for one in control.passes] if control else []
        self._first = min(starts, key=lambda one: one.ln_a[0], default=None)  # the second may be later
        self._passes: list[Integration] = []
        self._unsettled: dict[str, float] = {}  # by species, the largest error in the bulk that is too large

    def snapshots(self) -> dict[str, list[Snapshot]]:
        families, shots = report.families(self.network), sorted(set(self.shots))
        taken: dict[str, list[Snapshot]] = {name: [] for name in families}
        for done, x in enumerate(shots):
            self.network.problem.progress("Snapshots", done / len(shots))
            state, thermal = (
                report.at(pieces, np.array([x])) for pieces in (self.pieces, [self.reference.history])
            )
            try:
                found = {name: self._family(members, state, False) for name, members in families.items()}
            except SolverError as failure:
                log.warning(
                    "The snapshots from x = %.6g on are left out. The abundance is not affected. %s Ask for "
                    "an earlier x.",
                    *(x, failure.cause),
                )
                break
            for name, (p, f, error) in found.items():
                f_MB = np.mean([report.maxwellian(thermal, i, p) for i in families[name]], axis=0)
                taken[name].append(Snapshot(x, p, f, f_MB, error))
        self.network.problem.progress("Snapshots", 1.0)
        self._warn("snapshots")
        return taken

    def spectra(self) -> dict[str, Spectrum]:
        end, spectra = evolve(self.network, self.pieces[-1][:1], careful=True)[-1:], {}
        for name, members in report.families(self.network).items():
            if not self.reference.stable[members].any():
                continue
            try:
                p, f, error = self._family(members, end, True)
                spectra[name] = Spectrum(p / end.T[0], f, error)
            except SolverError as failure:
                log.warning(
                    "The final spectrum of %s is left out. The abundance is not affected. %s",
                    *(name, failure.cause),
                )
        self._warn("final spectrum")
        return spectra

    @cached_property
    def _x_shaped(self) -> list[float | None]:
        return streaming.x_shaped(self.reference)

    def _warn(self, what: str) -> None:
        for name, error in self._unsettled.items():
            log.warning(
                "In the %s of %s, f errs by up to %.2g of itself in the bulk, as f_error shows: finer passes "
                "took too much work. The abundance is not affected.",
                *(what, name, error),
            )
        self._unsettled.clear()

    def _family(self, members: list[int], state: History, final: bool) -> Array:
        """Rows of momenta, f and its error: the mean of a particle and any antiparticle that is apart."""
        first, *others = sorted(members, key=lambda i: -state.N[0, i])
        total = self._read(first, state, final)
        for i in (i for i in others if state.Y[0, i] > settings.FAINT * state.Y[0, first]):
            p, *columns = self._read(i, state, final)
            total[1:] += [np.interp(total[0], p, column, right=0) for column in columns]
        total[1:] /= len(members)
        return total

    def _read(self, i: int, state: History, final: bool) -> Array:
        """Once collisions leave its shape alone, that is read at that moment and redshifted exactly."""
        reference, species, free = self.reference, self.network.tracked[i], self._x_shaped[i]
        then = report.at(self.pieces, np.array([free])) if free and free < state.x[0] else state
        faint = not (reference.stable[i] or then.N[0, i] > settings.FAINT * reference.rarest_relic)
        gridded = self._first and not self.network.held[i] and then.ln_s[0] < self._first.ln_s[0] - 1e-9
        if gridded and then.present[0, i] and not faint and not (final and self._stays_thermal(i)):
            p, f, error = self._converged(i, then)
        else:
            then = then if isinstance(species.initial, Distribution) else state
            p, f = reading.thermal(then, i)
            error = f * (1 if faint else self.network.problem.accuracy)
        left = state.N[0, i] / then.N[0, i] if then.N[0, i] else 1.0  # by the last few annihilations
        return np.array([p * np.exp(then.ln_a[0] - state.ln_a[0]), left * f, left * error])

    def _converged(self, i: int, state: History) -> tuple[Array, Array, Array]:
        """From the first pass whose f meets the accuracy in the bulk, or else from the last that ran."""
        assert self.control
        allowed = settings.ERROR_BUDGET.f * self.network.problem.accuracy
        ln_s, coarser, found, worst = float(state.ln_s[0]), None, None, np.inf
        for integration in self._refinements(state):
            try:
                gas, N = integration.gas(i, ln_s)
            except SolverError:
                if found is None:
                    raise
                break
            if not gas:  # the plasma keeps it thermal
                p, f = reading.thermal(state, i)
                return p, f, f * self.network.problem.accuracy
            grid, populations = gas
            densities = populations * state.density[0] / self.network.tracked[i].g
            p, f = reading.fitted(grid, densities)
            if coarser:
                error = reading.uncertainty(grid, populations, p, f, coarser)
                scale = state.N[0, i] / N  # to the run's own yield, of which f lacks any condensate
                scale *= 2 * np.pi**2 * densities.sum() / (np.trapezoid(p**2 * f, p) + 1e-300)
                error += f * (abs(scale - 1) + self.control.bar)
                found, bulk = (p, scale * f, error), p**3 * f > reading.BULK * (p**3 * f).max()
                if (worst := float((error[bulk] / f[bulk]).max(initial=0.0))) <= allowed:
                    return found
            coarser = p, f
        assert found
        name = self.network.tracked[i].name
        self._unsettled[name] = max(self._unsettled.get(name, 0.0), worst)
        return found

    def _refinements(self, state: History) -> Iterator[Integration]:
        """The passes again, aimed at f, from the resolution of the last but one.

        Each goes only as far as it is read. They begin anew where f forgets its past, if they have not come
        that far, and end with one whose successor could not afford to reach this state.
        """
        assert self.control
        coarse, fine = (one.integration for one in self.control.passes[-2:])
        first = self._start_for(state)
        if (
            not self._passes
            or not self._passes[0].first.ln_s[0] >= state.ln_s[0]
            or (first.ln_s[0] < self._passes[0].now.ln_s[0])
        ):
            self._passes = []
        resolution = replace(coarse.resolution, pointwise=max(self.shots, default=1e-300))
        for k in range(MOST_PASSES):
            if k == len(self._passes):
                first = self._passes[0].first if k else first
                budget = Budget(self.network.problem.accuracy)
                self._passes.append(Integration(self.reference, resolution, first, budget))
            yield self._passes[k]
            if k and self._passes[k].work_until(float(state.ln_s[0])) > _F_WORK * fine.budget.whole:
                return
            resolution = resolution.finer()

    def _start_for(self, state: History) -> History:
        """The run's last moments from which a thermal f leads to this state's, or else its first."""
        assert self._first
        history, allowed = self.reference.history, _THERMAL * self.network.problem.accuracy
        rows = self.reference.forgotten(state.ln_s[0] + 1e-6, allowed) & (history.ln_s < self._first.ln_s[0])
        return report.at(self.pieces, history.x[rows][-1:]) if rows.any() else self._first

    def _stays_thermal(self, i: int) -> bool:
        """Whether it never streams, or is cold and kept thermal when nothing else is left to happen."""
        reference, network = self.reference, self.network
        if network.problem.x_end:
            return False
        row = min(int(np.searchsorted(reference.history.ln_a, self.pieces[-1].ln_a[0])), len(reference.N) - 1)
        cold = reference.history.temperatures[row, i] < _COLD * network.masses[i]
        relaxing = (reference.flows.rates[row, :, 0] * network.elastic) @ network.member[:, i]
        return not self._x_shaped[i] or bool(cold and relaxing > settings.ERASING[0] * reference.N[row, i])
