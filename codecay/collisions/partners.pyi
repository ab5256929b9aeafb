from numpy.typing import ArrayLike

from codecay.numerics.quadrature import Array

def slowest_partner(first: ArrayLike, m1: ArrayLike, m2: ArrayLike, barrier: ArrayLike) -> Array: ...
def rule(
    first: Array,
    m1: float,
    m2: float,
    barrier: float,
    landmarks: Array,
    edges: Array,
    gauss: Array,
    ceiling: float,
    gridded: bool,
    fusing: bool,
) -> tuple[Array, Array]: ...
def favour_faster(weights: Array, first: Array, second: Array, far: float) -> None: ...
def drop_rare(
    weights: Array,
    first: Array,
    second: Array,
    m1: float,
    m2: float,
    barrier: float,
    depth: float,
    bulk_one: float,
    bulk_two: float,
) -> None: ...
