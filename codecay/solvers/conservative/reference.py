"""What the Maxwell-Boltzmann solution says of the whole run: what is stable, and what is still to happen."""

from copy import copy
from functools import cached_property

import numpy as np

from codecay.collisions import gas
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.sector import Distribution
from codecay.solvers import equilibria, shares
from codecay.solvers.conservative import distortion
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History, Mask, relative

_SHORT_LIVED = 10.0  # decays for each particle and e-fold today, above which a species is not stable
_RARE_CONJUGATE = 1e-3  # of a species with an asymmetry: a rarer antiparticle is no relic of its own
_MINOR_RELIC = 0.01  # of the abundance: a smaller relic is held less well, by a factor down to this again
_DECAYING = 0.1  # a species that decays away is held ten times less well than a relic
_GONE = 0.01  # of a faint number
_AMPLIFIED = 1e3  # the most by which a tail makes a net flow matter more than it does to the moments
_FORGETTING = 10.0  # collisions to come for each particle, which leave exp(-10) of an error in the start
_TRANSIENT = 1e-6  # in ln a: what relaxes this soon after the start needs no grid


def _mean_inverse_boost(mass: float, T: Array) -> Array:
    """K1 / K2, from the mean energy; or its limit, where that would cancel."""
    return np.where(1e3 * mass > T, (gas.kinetic_energy(mass, T) + mass - 3 * T) / mass, mass / (2 * T))


class Reference:
    """Arrays are by row of the history, then by species."""

    def __init__(self, flows: Flows) -> None:
        self.flows, self.history, self.network = flows, flows.history, flows.history.network
        self.N = np.maximum(self.history.N, settings.LEAST_YIELD)
        self.index = {one: c for c, channel in enumerate(self.network.channels) for one in channel.directions}
        self.spans = np.gradient(self.history.ln_a) if len(self.N) > 1 else np.zeros(1)
        self._faintest = settings.FAINT

    def for_relics(self, share: float) -> "Reference":
        """With no regard for the yield of a species that decays away, once it is this share of theirs."""
        other = copy(self)
        other._faintest = max(share, settings.FAINT)
        return other

    @cached_property
    def stable(self) -> Mask:
        """By species: whether it is there at the end, and not just as a few that are about to decay.

        Nor does an antiparticle last that an asymmetry leaves vanishingly rare.
        """
        stable = self.history.present[-1] & (
            self.flows.events[-1, :, 0] @ self.network.parents < _SHORT_LIVED * self.N[-1]
        )
        for pair in map(list, self.network.antiparticles.items()):
            stable[pair] &= self.N[-1, pair] > _RARE_CONJUGATE * self.N[-1, pair].sum()
        return stable

    @cached_property
    def importance(self) -> Array:
        """By species, the accuracy asked over the error that it may have."""
        mass = self.N[-1] * self.network.masses * self.stable
        own = self.history.radiation | (self.network.problem.x_end is not None)
        minor = np.clip(mass / (_MINOR_RELIC * mass.sum() + 1e-300), _MINOR_RELIC, 1)
        return np.where(self.stable, np.where(own, 1, minor), _DECAYING)

    @cached_property
    def rarest_relic(self) -> float:
        """Of those that are held to the full accuracy."""
        return float(self.N[-1, self.importance == 1].min(initial=self.N.max()))

    @cached_property
    def _worth(self) -> Array:
        """By species, one particle's share of a relic, by its importance. A parent has its products'."""
        network, worth = self.network, self.stable * self.importance / self.N[-1]
        for _ in range(network.count):
            inherited = (np.maximum(-network.consumed, 0) @ worth)[:, None] * network.parents
            worth = np.maximum(worth, inherited.max(axis=0, initial=0.0))
        return worth

    @cached_property
    def _rarest(self) -> Array:
        """By species: the rarest major relic, or any far rarer one that it decays to."""
        return 1 / np.maximum(_MINOR_RELIC * self._worth, 1 / self.rarest_relic)

    def faint(self, state: History) -> Array:
        """By row and species: the number below which one that decays away counts for nothing."""
        heating = (state.T * state.S)[:, None] / (self.network.masses + state.T[:, None])
        return self._faintest * np.minimum(self._rarest, heating)

    def scales(self, N: Array) -> Array:
        """The numbers against which errors are weighed, for species with these numbers."""
        decaying = np.where(self._faintest * self._rarest < N, N, np.inf)
        return np.where(self.stable, np.maximum(N, settings.FAINT * self.N[-1]), decaying) / self.importance

    def channel_scales(self, state: History) -> Array:
        """By row and channel: the least of its species' scales, or the events that double the entropy."""
        network, N = self.network, np.maximum(state.N, settings.LEAST_YIELD)
        scales = np.where(network.member, self.scales(N)[:, None], np.inf).min(axis=2)
        heating = (state.T * state.S)[:, None] / (network.heating + 1e-100)
        return np.minimum(np.where(np.isfinite(scales), scales, self.rarest_relic), heating)

    @cached_property
    def equilibrium(self) -> float:
        """ln a at the last time that every distribution is known to be thermal; 0 if there is none.

        That is after equilibrium with the plasma erases the past, for as long as nothing then distorts them.
        """
        network, history, classical = self.network, self.history, self.classical
        doubtful = np.zeros(len(self.N), dtype=bool)
        # The rows before the start are the MB solution's, so any that is asked for must be in equilibrium.
        if asked := [*network.problem.x_rows, *(network.problem.x_snapshots or ())]:
            rows = np.isin(np.arange(len(self.N)), np.searchsorted(np.maximum.accumulate(history.x), asked))
            doubtful = rows & ~self._erased(settings.ERASING[-1])
        allowed = settings.ERROR_BUDGET.thermal * network.problem.accuracy
        if len(network.charges) and not classical:  # they remember the entropy that a departure makes
            departure = relative(history.Y, history.Y_eq) ** 2 * (history.N * network.masses + history.energy)
            doubtful |= departure.sum(axis=1) > allowed * history.T * history.S
        trusted = (np.cumsum(doubtful) == 0) & (classical or self._follows_plasma)
        erased = (self._erased(speed) & trusted for speed in settings.ERASING)
        row = next((int(np.flatnonzero(rows)[-1]) for rows in erased if rows.any()), 0)
        if self.begins_as_MB:
            thermal = self.least_thermal[row + 1 :] < allowed
            row += int(np.append(thermal, False).argmin())
        return float(history.ln_a[row])

    @property
    def _follows_plasma(self) -> Mask:
        """By row: whether the plasma sets the sector's temperature, or has had the same all along.

        Otherwise that depends on the sector's entropy, which the MB solution has without statistics.
        """
        network, history = self.network, self.history
        apart = (np.abs(np.log(history.temperatures / history.T_baths)) * self.there).max(axis=1)
        contact = self.flows.rates.min(axis=2) @ network.touching
        tied = (contact > settings.THERMALISING * self.N.sum(axis=1)) & (apart < 1 / settings.THERMALISING)
        return np.asarray(tied | (np.maximum.accumulate(apart) < network.problem.accuracy))

    @cached_property
    def there(self) -> Mask:
        """By row and species: false for one that is yet to be made, or that has gone. It has no past."""
        return equilibria.made(self.history) & (self.stable | (self.faint(self.history) < self.N))

    def _erased(self, speed: float) -> Mask:
        """By row: whether chemical equilibrium holds, for long enough that every tail forgets its past."""
        tied = equilibria.erasing(self.flows, speed, self.there)
        rates = np.where(self.network.held | ~self.there, speed, self.flows.thermalising / self.N)
        return tied & (self.ahead(np.minimum(rates, speed) * tied[:, None]) > _FORGETTING).all(axis=1)

    @cached_property
    def x_renewed(self) -> Array:
        """By species, the last x at which fast processes renew its particles, and so erase their past."""
        renewed = self.flows.events.min(axis=2) @ np.abs(self.network.consumed) > settings.ERASING[1] * self.N
        return (self.history.x[:, None] * renewed).max(axis=0)

    @cached_property
    def distortions(self) -> tuple[Array, Array]:
        """Bounds on the departure from a thermal shape, and from that at the plasma's temperature."""
        shape, held = distortion.bounds(self.flows)
        one_bath = np.ptp(np.log(self.history.T_contacts), axis=1, keepdims=True) < 1e-6
        return shape, np.where(one_bath | self.network.held, held, 1.0)

    @cached_property
    def least_thermal(self) -> Array:
        """By row, the largest bound on a departure from a thermal shape, of the species that are there."""
        return np.asarray((self.distortions[0] * self.there).max(axis=1))

    def forgotten(self, ln_s: float, allowed: float) -> Mask:
        """By row before this value of the clock: whether collisions leave less than this of its distortions.

        Redshift alone drives one at the rate H, so a bound d on them has them relax at 1 / d - 1 or faster.
        """
        before = np.minimum.accumulate(self.history.ln_s) > ln_s
        bound = np.clip(self.least_thermal, 1e-300, 1)
        rates = np.append(1 / np.maximum(bound[:-1], bound[1:]) - 1, 0) * np.append(before[1:], False)
        spans = np.diff(self.history.ln_a, append=self.history.ln_a[-1])
        return np.asarray(before & (bound * np.exp(-np.cumsum((rates * spans)[::-1])[::-1]) < allowed))

    @cached_property
    def classical(self) -> bool:
        """Whether the MB solution is that of the sector's own statistics."""
        return all(species.statistics == "classical" for species in self.network.species)

    @property
    def begins_as_MB(self) -> bool:
        """Whether its initial distributions are the sector's too."""
        own = any(isinstance(species.initial, Distribution) for species in self.network.tracked)
        return self.classical and not own

    @cached_property
    def departures(self) -> Array:
        """By row and channel: a bound on the part of its events that the way back does not undo."""
        network, events = self.network, self.flows.events
        ln_T = np.log(self.history.with_plasma)[:, network.partners]
        net = np.where(network.elastic, np.ptp(ln_T, axis=2), relative(events[..., 0], events[..., 1]))
        return np.asarray(net + (self.distortions[0][:, None] * network.member).max(axis=2))

    def held(self, first: float, last: float, allowed: float) -> Mask:
        """By species: whether the plasma keeps it thermal between two values of ln a."""
        return self.distortions[1][self.during(max(first, _TRANSIENT), last)].max(axis=0) < allowed

    def during(self, first: float, last: float) -> slice:
        """The rows that span two values of ln a."""
        low, high = np.searchsorted(self.history.ln_a, [first, last])
        return slice(max(low - 1, 0), high + 1)

    def thermal_through(self, x: float) -> bool:
        """Whether the Maxwell-Boltzmann solution is the whole of it, for the relics and for rows up to x."""
        if not self.classical:
            return False
        row = np.searchsorted(self.history.ln_a, self.equilibrium)
        settled = self.remaining[row] < settings.ERROR_BUDGET.thermal * self.network.problem.accuracy
        return bool(
            self.network.held.all() or (settled and self.history.ln_s[row] <= self.network.ln_s(x) + 1e-9)
        )

    @cached_property
    def _logarithms(self) -> Array:
        """Of each species' number and mean kinetic energy, and of the entropy; before that, the rest of the
        background as it is."""
        means = gas.kinetic_energy(self.network.masses, self.history.temperatures)
        return np.c_[np.log(self.N), np.log(means), self.history.background[:, :-1], np.log(self.history.S)]

    def forecast(self, state: History, spans: Array) -> History:
        """From one row, at these steps in ln a: each moment changes by the factor that its own does here."""
        ln_a, count, known = self.history.ln_a, self.network.count, self._logarithms
        times = np.minimum(state.ln_a[0] + np.append(0, spans), ln_a[-1])
        after = np.clip(np.searchsorted(ln_a, times), 1, len(ln_a) - 1)
        part = (ln_a[after] - times) / (ln_a[after] - ln_a[after - 1] + 1e-300)
        rows = known[after] + part[:, None] * (known[after - 1] - known[after])
        N, usual = state.N[0], np.exp(rows[0, :count])
        # A species that is absent here has no factor to go by, and nor has a stable one that is absent there.
        faint = self.faint(state)[0] * ~self.stable
        scaled = state.present[0] & (faint < N) & (~self.stable | (usual > 2 * settings.LEAST_YIELD))
        ratios = np.where(
            scaled,
            [N / usual, state.energy[0] / np.where(scaled, N, 1) / np.exp(rows[0, count : 2 * count])],
            1,
        )
        # What is left of one that has gone is noise, and the MB solution may keep far more of it.
        ratios[0] = np.where((faint > N) & (faint < usual), _GONE * faint / usual, ratios[0])
        N, means = (np.exp(rows[1:, : 2 * count]) * ratios.ravel()).reshape(-1, 2, count).swapaxes(0, 1)
        S = state.S * np.exp(rows[1:, -1:] - rows[0, -1])
        return History(self.network, times[1:], np.hstack([N, N * means, rows[1:, 2 * count : -1], S]))

    def without_noise(self, rows: History) -> History:
        """What decays away ends as the ringing of its fastest nodes, which time dilation spares.

        It is absent once that takes its number below zero, and has the MB solution's temperature once it does
        so to its energy. The passes differ by whatever that changes.
        """
        count, states = self.network.count, rows.states.copy()
        swamped = ((rows.N < 0) | (rows.energy < 0)) & ~self.stable
        for i in np.flatnonzero(swamped.any(axis=0)).tolist():
            states[rows.N[:, i] < 0, i] = 0
            states[swamped[:, i], count + i] = (states[:, i] * self._mean_energy(i, rows.ln_a))[swamped[:, i]]
        return History(self.network, rows.ln_a, states)

    def with_own_numbers(self, rows: History, idle: Mask) -> History:
        """What is left of `idle` species would stay for ever. They get the MB solution's number instead."""
        if not idle.any():
            return rows
        count, states = self.network.count, rows.states.copy()
        for i in np.flatnonzero(idle).tolist():
            N = np.exp(np.interp(rows.ln_a, self.history.ln_a, self._logarithms[:, i]))
            states[:, i] = N * (N > 2 * settings.LEAST_YIELD)
            states[:, count + i] = states[:, i] * self._mean_energy(i, rows.ln_a)
        return History(self.network, rows.ln_a, states)

    def _mean_energy(self, i: int, ln_a: Array) -> Array:
        return np.exp(np.interp(ln_a, self.history.ln_a, self._logarithms[:, self.network.count + i]))

    def with_own_temperatures(self, rows: History, gone: Mask) -> History:
        """Species that have `gone` were held at the plasma's temperature. They get the MB solution's.

        A trickle through a decay is as much larger as time dilation then makes its life longer.
        """
        if not gone.any():
            return rows
        count, states = self.network.count, rows.states.copy()
        for i in np.flatnonzero(gone).tolist():
            mass, held = self.network.masses[i], rows.T_baths[:, i]
            mean = self._mean_energy(i, rows.ln_a)
            if self.network.parents[:, i].any():
                states[:, i] *= _mean_inverse_boost(mass, held)
                states[:, i] /= _mean_inverse_boost(mass, gas.temperature(mass, mean))
            states[:, count + i] = states[:, i] * mean
        return History(self.network, rows.ln_a, states)

    def most_events(self, first: float, last: float) -> Array:
        """By channel and direction, between two values of ln a. A forecast's few rows may miss a burst."""
        rows = slice(*np.searchsorted(self.history.ln_a, [first, last]))
        return self.flows.rates[rows].max(axis=0, initial=0.0)

    def ahead(self, rates: Array) -> Array:
        """By row: their integral over ln a, from there to the end."""
        return np.cumsum((rates.T * self.spans).T[::-1], axis=0)[::-1]

    @cached_property
    def heat(self) -> Array:
        """What elastic processes give to each species or take from it, over its kinetic energy."""
        b = 1 / self.history.with_plasma[:, self.network.partners]
        heat = self.flows.coupling * np.abs(b[..., 0] - b[..., 1])
        return heat @ self.network.member / (1.5 * self.N * self.history.temperatures)

    @cached_property
    def pending(self) -> Array:
        """By channel: the share of the relics, or of radiation's energy, that it has yet to change."""
        history, network, flows = self.history, self.network, self.flows
        dilation = np.zeros(flows.coupling.shape)
        # A fast parent heats the plasma later. The moments have that right to first order in T / m.
        for c, parent in zip(*np.nonzero(network.parents * network.background.backreaction), strict=True):
            T = history.temperatures[:, parent]
            released = np.abs(flows.energy[:, c, 0, 0] - flows.energy[:, c, 1, 0])
            dilation[:, c] = released / (history.T * history.S) * T / (T + network.masses[parent])
        changes = flows.events.max(axis=2, initial=0.0) * (np.abs(network.consumed) @ self._worth)
        if (network.consumed[network.parents.any(axis=1)] < 0).any():
            changes = np.minimum(changes, self._conversions())
        # Radiation scatters away no more energy in an e-fold than a tracked partner has.
        energies = np.c_[np.maximum(history.energy, 1e-200), np.full(len(self.N), np.inf)][
            :, network.partners
        ]
        heated = np.zeros(changes.shape)
        for side, legs in enumerate(network.partners.T):
            own = np.append(history.radiation & ~network.held, False)[legs] & network.elastic
            own &= network.partners[:, 0] != network.partners[:, 1]
            most = energies[:, own, 1 - side] / energies[:, own, side]
            heated[:, own] += np.minimum(flows.rates[:, own, 0] / self.N[:, legs[own]], most)
        return self.ahead(changes + dilation + heated)

    def _conversions(self) -> Array:
        """By row and channel: a bound on what a conversion changes of the relics, which decays may undo."""
        network, events = self.network, self.flows.events
        relics = np.diag(self.stable * self.importance / self.N[-1])
        gained = np.abs(network.consumed @ shares.worth(self.flows, relics)).sum(axis=2)
        moved = np.abs(events[..., 0] - events[..., 1]) + self.N @ np.abs(network.consumed).T
        converts = (network.consumed.sum(axis=1) == 0) & (network.problem.x_end is None)
        return np.where(converts & ~self.history.radiation.any(), _AMPLIFIED * moved * gained, np.inf)

    @cached_property
    def remaining(self) -> Array:
        return self.pending.sum(axis=1)

    def pending_at(self, ln_a: float) -> Array:
        rows = self.history.ln_a
        after = min(max(int(np.searchsorted(rows, ln_a)), 1), len(rows) - 1)
        part = min(max((rows[after] - ln_a) / (rows[after] - rows[after - 1] + 1e-300), 0), 1)
        return np.asarray(self.pending[after] + part * (self.pending[after - 1] - self.pending[after]))

    def when(self, remaining: float) -> History:
        """The first row from which no more than this share remains."""
        return self.history[min((self.remaining > remaining).sum(), len(self.N) - 1) :][:1]

    def reshaping(self, ln_s: float, until: float) -> Array:
        """By species, the change of ln T between two values of the clock that depends on the shape of f.

        Redshift keeps the shape of a gas that is massless or cold, but not of one in between.
        """
        T, masses = self.history.temperatures, self.network.masses
        rows = (self.history.ln_s < ln_s) & (self.history.ln_s > until)
        secluded = (self.network.partners < self.network.count).all(axis=1) @ self.network.member
        return self.spans[rows] @ (T * masses / (T + masses) ** 2 + self.heat * secluded)[rows]
