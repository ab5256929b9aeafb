import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]
_Masses = tuple[float, float, float, float]

OPERATIONS: tuple[str, ...]

def closed(masses: _Masses, p4: _Array, p1: _Array, p2: _Array, unit: float) -> NDArray[np.float32]: ...
def integrated(
    masses: _Masses,
    p4: _Array,
    p1: _Array,
    p2: _Array,
    unit: float,
    program: _Array,
    channel: str,
    nodes: _Array,
    weights: _Array,
    cosines: _Array,
) -> NDArray[np.float32]: ...
