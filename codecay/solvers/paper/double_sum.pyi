from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]

def collide(
    legs: Sequence[tuple[float, float, _Array]],
    table: NDArray[np.float32] | None,
    axis: _Array | None,
    points: int,
    logarithmic: bool,
) -> tuple[_Array, _Array]: ...
