"""Each tracked leg that goes into an inelastic collision, with its partner and any threshold."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from codecay.collisions.channel import Channel
from codecay.numerics.quadrature import Array, Indices


class Pairings(NamedTuple):
    """Columns are those legs. The plasma is the species after the tracked ones."""

    legs: Indices  # rows: channel, direction, its place and its partner's among the legs, and both species
    thresholds: Array  # rows: its mass, its partner's, and the barrier
    selective: NDArray[np.bool_]  # whether that or a resonance picks it out
    behind: NDArray[np.bool_]  # whether there is a barrier, and the species goes in from no other side
    returned: NDArray[np.bool_]  # whether the way back starts from the plasma alone

    @classmethod
    def of(cls, channels: list[Channel], count: int) -> "Pairings":
        found = [
            (
                *(c, one.backward, one.places[k], one.places[k - 1], leg, min(partner, count)),
                *(*channel.masses((leg, partner)), max(-one.release, 0) * (len(one.incoming) == 2)),
                *(one.selective, leg not in one.outgoing, one.reverse.from_plasma),
            )
            for c, channel in enumerate(channels)
            for one in channel.directions
            for k, leg in enumerate(one.incoming)
            for partner in [one.incoming[k - 1]]
            if leg < count and len(one.incoming) > 1 and not channel.elastic
        ]
        rows = np.array(found, dtype=float).reshape(-1, 12).T
        return cls(rows[:6].astype(np.intp), rows[6:9], rows[9] > 0, rows[8] * rows[10] > 0, rows[11] > 0)
