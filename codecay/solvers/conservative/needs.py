"""What a window asks of each channel's terms: how exact, how well balanced, and how deep into the tails."""

from collections.abc import Hashable

import numpy as np

from codecay.collisions.layout import Needs
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.solvers.conservative.window import LOPSIDED, UNFORESEEN, Window
from codecay.solvers.history import Mask

_THERMAL = 25.0  # in T: three thermal particles have more in 1e-4 of their collisions
_ROUGH = 0.03  # the error of a rate, on the coarsest rules


def of(window: Window, reached: Array, cores: Array) -> dict[Hashable, Needs]:
    """Each species' tail is resolved up to the energy `reached`. `cores` has its coldest T."""
    network = window.network
    crossing = network.crosses & (network.member @ window.held)
    hot = (network.member * np.maximum(_THERMAL * cores, reached)).max(axis=1)
    hot = np.maximum(hot, network.touching * _THERMAL * window.hottest[-1])
    columns = (
        _rough(window),
        _balancing(window),
        _lopsided(window),
        crossing,
        _depths(window, reached),
        hot,
    )
    return dict(zip(network.channels, map(Needs, *(one.tolist() for one in columns)), strict=True))


def _rough(window: Window) -> Mask:
    """Whether it is so rare, or so near to balance, that its rate may err by percents."""
    departure = window.reference.departures[window.reference.during(*window.ln_a[[0, -1]])].max(axis=0)
    share = np.zeros(len(departure))
    for one, largest in window.largest.items():
        share[window.index[one]] += largest
    return np.minimum(share, departure) * _ROUGH < window.resolution.approximation


def _balancing(window: Window) -> Mask:
    """Whether the slight imbalance of tables would show.

    It does in values of f that scattering sets, and in any tail that a drag sets. That of a conversion
    piles up in a gas that does not scatter, unless it only renews a rare species; and behind a threshold, in
    the slowest particles.
    """
    network = window.network
    balanced = np.where(network.member, window.speeds.min(axis=2), np.inf).min(axis=2)  # for every species
    fast = balanced.max(axis=0) > settings.ERASING[0]
    shaping = fast & (window.pointwise.any() | network.drags)
    throughout = fast & (balanced.min(axis=0) > settings.THERMALISING)  # a list errs away from balance
    unmixed = (network.member & ~window.mixed).any(axis=1) & (window.pointwise.any() | throughout)
    converting = window.stranded.any(axis=(0, 2)) | window.fast & (window.resolution.listed | unmixed)
    return np.where(network.elastic, shaping, converting)


def _lopsided(window: Window) -> Mask:
    """Whether one way outruns the other, as it is too slow to balance any number.

    Events are measured in one direction only, and in a Bose gas in balance are up to twice the forecast's.
    """
    fastest = window.speeds.min(axis=2).max(axis=0)
    slow = (fastest * (window.network.consumed != 0) < settings.FROZEN).all(axis=1)
    shares = np.maximum(window.flows.rates / window.scales[..., None], window.shares / UNFORESEEN)
    return np.asarray(slow & (shares.max(axis=2) > LOPSIDED * shares.min(axis=2)).any(axis=0))


def _depths(window: Window, reached: Array) -> Array:
    """Its own energies, and its species' tails. Triples are costly, and go there only to thermalise one."""
    network, flows = window.network, window.flows
    helps = flows.rates.min(axis=2)[..., None] > window.resolution.approximation * flows.thermalising[:, None]
    deepest = ((helps.any(axis=0) | ~network.triples[:, None]) * network.member * reached).max(axis=1)
    warmth = np.maximum(
        (network.member * window.hottest[:-1]).max(axis=1), network.touching * window.hottest[-1]
    )
    own = flows.means.sum(axis=3).max(axis=(0, 2)) / 2
    return np.maximum(deepest, own + np.where(network.triples, own, window.resolution.cutoff * warmth))
