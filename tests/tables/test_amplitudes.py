import numpy as np
import pytest

from codecay.model.amplitudes import Shape
from codecay.model.expression import parse
from codecay.tables import amplitudes


def test_a_change_to_the_numbers_comes_with_a_new_version():
    """Or users' stores would go on serving the old tables. Raise the version, then record them here."""
    formula = parse("1 / (t - 2)^2 + 1 / ((s - 16)^2 + 1e-4)").formula
    table = amplitudes.tabulate(Shape("test", formula, (2.0, 1.0, 1.5, 0.5)), 1e3)
    recorded = {2: {"edges": 4499.1215, "series": 151908.22, "breaks": 40.472668, "landmarks": 11.224945}}
    sums = {name: np.abs(array).sum() for name, array in table.items()}
    assert sums == pytest.approx(recorded[amplitudes._VERSION], rel=1e-6)
