"""One window of time: where the moments of the solution at hand are heading, and which reactions matter."""

from functools import cached_property

import numpy as np

from codecay.collisions.channel import Direction
from codecay.collisions.grid import Gas
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.solvers import merging
from codecay.solvers.conservative import saturation
from codecay.solvers.conservative.reference import Reference
from codecay.solvers.conservative.resolution import Resolution
from codecay.solvers.conservative.tails import Demands
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History, Mask

# The times of the forecast, as parts of the window. The first is a little way in, so that absent species
# have appeared.
_ROWS = np.array([0.01, 0.2, 0.4, 0.6, 0.8, 1.0])
_MOST_COOLING = 3.5  # of a species whose tail is resolved: its nodes are spaced for the window's end
_BRANCH = 1e-3  # of the fastest reaction that takes a faint species away: slower ones do not count
UNFORESEEN = 2.0  # measured events over the forecast's
_SHARED_CAP = 1e-3  # of the rate cap, whose rounding would rival an asymmetry of 1e-9 that species share
LOPSIDED = 1.5  # one way over the other
_MIXING = 0.1  # of a reaction's rate: elastic collisions this fast smooth out the noise of its events
_STRANDED = 1e-3  # likewise: with fewer collisions, a table's errors outgrow the slow particles
_TIE = 1.1  # of the events of two directions
_STALE = 1.4  # change of a rate after which Newton's method needs a new Jacobian


class Window:
    """`seen` has, by direction, the events for each particle that the `gases` at the start give.

    A channel stands for `weights` times itself. A `held` species needs no grid. One that decays away counts
    for nothing below `faint`, and is held once it has `gone`. It is `idle` if nothing that matters changes
    its number. `scales` are the numbers against which a channel's events are weighed, and `shares` its events
    over those.
    Arrays are by row of the forecast, then by channel, direction or species.
    """

    def __init__(
        self,
        reference: Reference,
        resolution: Resolution,
        start: History,
        longest: float,
        gases: list[Gas],
        seen: dict[Direction, float],
    ) -> None:
        self.reference, self.resolution, self.network = reference, resolution, start.network
        self.start, self.index = start, reference.index
        self.pointwise = (reference.stable | (start.x[0] < resolution.pointwise)) & (resolution.pointwise > 0)
        forecast = reference.forecast(start, longest * _ROWS)
        self.saturation, flows = (
            saturation.of(forecast).max(axis=0),
            Flows.along(saturation.excited(forecast)),
        )
        scales = reference.channel_scales(flows.history)
        self.weights = merging.weights(
            flows, flows.rates / scales[..., None], resolution.approximation, self.network.alike
        )
        self._take(flows.weighted(self.weights) if self.network.alike else flows, scales)
        measured = np.zeros(self.shares.shape[1:])
        for one, share in seen.items():
            measured[self.index[one], int(one.backward)] = share * self.weights[self.index[one]]
        self.faint = reference.faint(flows.history).min(axis=0) * ~reference.stable
        decayed = np.maximum(self.N.max(axis=0), start.N[0]) < self.faint
        unforeseen = measured > UNFORESEEN * self.shares.max(axis=0) + resolution.negligible
        fed = self.network.incoming[:, ::-1][unforeseen].any(axis=0) & (self.N.min(axis=0) < self.faint)
        passing, draining = self._sinks(fed)
        self.held, self.gone = self._held(longest, decayed, fed, passing, measured)

        demands = Demands(self.flows, self.held)
        relayed, final = demands.relayed(scales), np.where(reference.stable, reference.N[-1], np.inf)
        shares = np.maximum(self.shares, relayed)
        found = demands.tails(shares, measured, gases, final, resolution.negligible, resolution.rate_cap)
        cooled = (self.T[0] / self.T)[:, list({tail.species for tail in found})].max(axis=1, initial=0.0)
        rows = max(int((cooled < _MOST_COOLING).sum()), 3)
        self.length, self.tails = (
            longest * float(_ROWS[rows - 1]),
            [tail for tail in found if tail.row < rows],
        )
        if rows < len(_ROWS):
            self._take(self.flows[:rows], scales[:rows])
        self.hottest = np.maximum(self.T.max(axis=0), start.with_plasma[0])
        self.relayed = relayed[:rows].max(axis=0)
        self.shares[0] = np.maximum(self.shares[0], measured)  # a full tail can keep a reaction in balance

        largest, used = self._most_shares(), self._used()
        self.largest = {one: largest.item(c, int(one.backward)) for one, c in self.index.items() if used[c]}
        wanted = (largest > resolution.negligible) | passing
        self.idle = decayed & self.held & ~self.network.consumed[wanted.any(axis=1)].any(axis=0)
        wanted |= (draining & ~self.idle).any(axis=2)
        wanted |= wanted[:, ::-1] & (
            LOPSIDED * largest > largest[:, ::-1]
        )  # half a balance is worse than none
        self.wanted = [one for one in self.largest if wanted[self.index[one], int(one.backward)]]

    def _take(self, flows: Flows, scales: Array) -> None:
        self.flows, self.scales, self.shares = flows, scales, flows.rates / scales[..., None]
        self.ln_a, self.T = flows.history.ln_a, flows.history.with_plasma
        self.N = np.maximum(flows.history.N, settings.LEAST_YIELD)

    def _sinks(self, fed: Mask) -> tuple[Mask, Mask]:
        """However little there is of a species, it would pile up without the reactions that take it away.

        By channel and direction, those of one that particles far from thermal have `fed` unforeseen.
        And by species too, those that take more than a faint number.
        """
        network, unstable = self.network, ~self.reference.stable
        taking = network.incoming & ~network.elastic[:, None, None] & unstable
        taken = self.flows.events[..., None] * (taking & (self.N.min(axis=0) < self.faint))
        taken[:, :, 0] += 1e-300 * network.parents  # where the forecast has none of it, its decays count
        branches = taken > _BRANCH * taken.max(axis=(1, 2), keepdims=True, initial=0.0)
        return np.asarray((branches & fed).any(axis=(0, 3))), np.asarray(
            (branches & (taken > self.faint)).any(axis=0)
        )

    def _held(
        self, longest: float, decayed: Mask, fed: Mask, passing: Mask, measured: Array
    ) -> tuple[Mask, Mask]:
        """And `gone`: the shape of one that has decayed matters only while it makes tracked particles."""
        network, begin = self.network, self.start.ln_a[0]
        thermal = self.reference.held(begin, begin + longest, self.resolution.approximation)
        thermal &= network.held | ~fed
        acting = passing | (np.maximum(self.shares.max(axis=0), measured) > self.resolution.negligible)
        acting &= (network.member.sum(axis=1) > 1)[:, None]
        gone = decayed & ~(thermal | network.incoming[acting].any(axis=0))
        return thermal & (thermal | gone)[network.conjugates] | gone, gone

    def _most_shares(self) -> Array:
        """By channel and direction. The forecast's few rows may miss a burst of a rate that depends on T."""
        largest = np.maximum(self.shares.max(axis=0), self.relayed)
        if not self.network.varying.any():
            return np.asarray(largest)
        bursts = self.reference.most_events(*self.ln_a[[0, -1]]) * self.network.varying[:, None]
        return np.asarray(np.maximum(largest, bursts / self.scales.max(axis=0)[:, None]))

    def _used(self) -> Mask:
        """By channel: false if others do its work, or if it only scatters held species within one bath."""
        network, resolution = self.network, self.resolution
        fast = settings.DEEPEST_TAIL / resolution.approximation  # a number changes by less in an e-fold
        used = (self.weights > 0) & ~merging.redundant(self.flows, self.held, min(fast, resolution.rate_cap))
        return np.asarray(
            used & (~network.elastic | (network.member & ~self.held).any(axis=1) | network.crosses)
        )

    @cached_property
    def speeds(self) -> Array:
        """Gamma / H: events for each particle and e-fold."""
        rates = self.shares * self.scales[..., None]
        return rates[..., None] * self.network.member[:, None] / self.N[:, None, None]

    def directions(self, c: int) -> list[Direction]:
        """The wanted ones of a channel, led by that whose incoming particles are to be taken at their nodes.

        That is the commoner one. In balance it is the one against a threshold, whose slow particles the other
        would miss; unless they scatter about as fast anyway, since the other needs far fewer events. A near
        tie goes to the one as written: if a slight asymmetry broke it, conjugates would err differently.
        """
        ways = [one for one in self.network.channels[c].directions if one in self.wanted]
        events = self.shares[:, c].max(axis=0)

        def precedence(one: Direction) -> float:
            mixed = self.mixed[c, self.network.incoming[c, int(one.backward)]].all()
            return float(
                events[int(one.backward)] * (0.5 if mixed else 2) ** one.selective / _TIE**one.backward
            )

        return sorted(ways, key=precedence, reverse=True) if len(ways) > 1 else ways

    @property
    def thermalising(self) -> Array:
        """By row and species: the balanced collisions in an e-fold that even its slow particles have."""
        return np.asarray(self.flows.thermalising / self.N)

    @cached_property
    def mixed(self) -> Mask:
        """By channel and species: whether elastic collisions smooth out the noise of its events."""
        rates = self.flows.rates.max(axis=2) / self.over_cap
        scattering = (rates * self.network.elastic) @ self.network.member
        return np.asarray((scattering[:, None] > _MIXING * rates[..., None]).all(axis=0) | self.held)

    @property
    def fast(self) -> Mask:
        """By channel: whether it converts particles on grids, both ways and far faster than H."""
        network, balanced = self.network, self.speeds.min(axis=2).max(axis=0) * ~self.held
        return np.asarray((balanced > settings.ERASING[0]).any(axis=1) & network.converts)

    @cached_property
    def stranded(self) -> Mask:
        """By row, channel and species: whether it is fast and in balance, but misses slow particles."""
        balanced = self.speeds.min(axis=2)
        slow = self.flows.thermalising[:, None] < _STRANDED * balanced * self.N[:, None]
        return np.asarray(slow & (balanced > settings.ERASING[0]))

    @cached_property
    def over_cap(self) -> Array:
        """By row and channel: the factor that keeps a process in balance to the pass's own rate cap.

        While equilibrium still erases the past, a higher cap would only add rounding.
        """
        cap = np.where(self.ln_a < self.reference.equilibrium, settings.RATE_CAP, self.resolution.rate_cap)
        network, there = self.network, self.N.max(axis=0) > self.faint
        paired = np.not_equal(network.conjugates, range(network.count)) & (there | there[network.conjugates])
        sharing = network.sharing and paired.sum() > 2
        cap = np.outer(cap, np.where(network.member @ paired & sharing, _SHARED_CAP, 1))
        factors = np.maximum((self.flows.over_cap - 1) * self.weights * settings.RATE_CAP / cap, 1)
        # Behind a threshold, slow particles react decades less often, and the cap must not freeze them.
        slow = self.flows.balanced
        needed = np.minimum(settings.ERASING[0] * self.N, self.flows.thermalising) * ~self.held
        lacking = needed / ((slow / factors[..., None]).sum(axis=1) + 1e-300)
        return np.maximum(factors / (lacking[:, None] * (slow > 0)).max(axis=2, initial=1.0), 1)

    @property
    def steadiness(self) -> float:
        """In ln a: for how long one Jacobian serves."""
        speeds = np.log(1 + self.speeds)
        change = np.abs(np.diff(speeds, axis=0)).max(initial=1e-9) / (self.length / (len(speeds) - 1))
        return min(max(np.log(_STALE) / change, 0.1), 0.5)

    @cached_property
    def redshifts(self) -> list[float]:
        """By species, the factor by which its momenta fall in the window, or while particles keep them."""
        network, rates = self.network, self.flows.rates
        taken = rates[..., 0] @ (network.consumed > 0) + rates[..., 1] @ (network.consumed < 0)
        turnover = ((taken + (rates[..., 0] * network.elastic) @ network.member) / self.N).min(axis=0)
        return list(np.exp(-self.length / (1 + turnover / 3)))
