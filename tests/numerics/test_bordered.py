import numpy as np
import pytest

from codecay.numerics.bordered import Bordered


@pytest.mark.parametrize("blocks", [[], [range(2, 5)], [range(9, 14), range(3), range(5, 6)]])
def test_it_solves_as_a_dense_lu_does_over_many_decades(blocks):
    random = np.random.default_rng(0)
    matrix, (rows, scales) = random.normal(size=(15, 15)), 10 ** random.uniform(-40, 40, (2, 15))
    linked = matrix.copy()
    for one in blocks:
        for other in blocks:
            matrix[np.ix_(one, other)] *= one == other
    vector = random.normal(size=15)
    found = Bordered(15, blocks).solution(rows[:, None] * linked / scales, scales, rows * vector)
    assert found / scales == pytest.approx(np.linalg.solve(matrix, vector), rel=1e-9)


def test_a_singular_matrix_is_named():
    with pytest.raises(ValueError, match="singular"):
        Bordered(2, []).solution(np.ones((2, 2)), np.ones(2), np.ones(2))
