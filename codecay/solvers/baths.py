"""Which of the plasma's two baths, the photons' (0) or the neutrinos' (1), each part of a sector heats."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from codecay.collisions.channel import Channel
from codecay.numerics.quadrature import Array
from codecay.sector import Species


class Baths(NamedTuple):
    of_species: NDArray[np.intp]  # tracked ones first
    unnamed: NDArray[np.intp]  # by channel: the bath of its factor in T, and of its unnamed particles
    # By channel and tracked species: the part of what it takes from that which goes to the neutrinos, less
    # the part that the species' own bath stands for. The energy of bath legs is taken to be shared evenly.
    crossing: Array

    @property
    def neutrinos(self) -> bool:
        """Whether anything is in contact with them."""
        return bool(self.of_species.any() or self.unnamed.any())

    @classmethod
    def of(cls, species: list[Species], channels: list[Channel], common: bool) -> "Baths":
        """Free species have the `common` bath."""
        contacts = [channel.contacts for channel in channels]
        own = np.array([one.neutrinos if one.bath or one.kinetic_equilibrium else common for one in species])
        crossing = np.zeros((len(channels), sum(not one.bath for one in species)))
        for row, channel, sides in zip(crossing, channels, contacts, strict=True):
            legs = [leg for leg in channel.legs if leg < len(row)]
            row[legs] = (sum(sides) / len(sides) if sides else float(own[legs[0]])) - own[legs]
        unnamed = np.array([channel.neutrinos for channel in channels], dtype=np.intp)
        return cls(own.astype(np.intp), unnamed, crossing)
