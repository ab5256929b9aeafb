import numpy as np
from numpy.typing import NDArray

from codecay.collisions.encounters import Encounter
from codecay.collisions.table_sum import Table
from codecay.numerics.basis import Basis
from codecay.numerics.quadrature import Array

def table(
    encounter: Encounter,
    first: Array,
    second: Array,
    weights: Array,
    bases: list[Basis | None],
    offsets: list[int],
    rates: Array,
    depths: Array | None = None,
    capacity: Array | None = None,
) -> Table: ...
def rates(encounter: Encounter, first: Array, second: Array, weights: Array) -> Array: ...
def events(
    encounter: Encounter, first: Array, second: Array, weights: Array
) -> tuple[NDArray[np.intp], Array, Array]: ...
