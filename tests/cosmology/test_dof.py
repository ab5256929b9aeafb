import numpy as np
import pytest

from codecay.cosmology.dof import borsanyi, saikawa_shirai
from codecay.cosmology.plasma import Plasma


def test_the_fit_has_its_check_values():
    g, h = saikawa_shirai(np.array([1e-5, 1e-3, 0.1, 0.119, 0.121, 0.2, 1, 100, 1e16]))
    assert g == pytest.approx(
        [3.383, 10.54545, 17.74706, 19.64144, 19.89514, 39.9418, 69.74376, 101.31995, 105.21991]
    )
    assert h == pytest.approx(
        [3.931, 10.54825, 17.32829, 18.99229, 19.20843, 37.45859, 68.77157, 100.6936, 105.28162]
    )


def test_borsanyis_table_is_met_and_goes_on_with_the_fit():
    g, h = borsanyi()(np.array([1e-5, 0.999999e-3, 1e-3, 1.0]))
    assert [g[3], g[3] / h[3]] == pytest.approx([73.48, 1.01778])
    assert g[:3] == pytest.approx([3.383 * 10.71 / 10.54545, 10.71, 10.71])


def test_the_plasma_inverts_its_entropy_and_has_no_values_off_its_table():
    plasma, T = Plasma(saikawa_shirai), np.geomspace(1e-13, 1e16, 300)
    assert plasma.temperature(2 * np.pi**2 / 45 * saikawa_shirai(T)[1] * T**3) == pytest.approx(
        T, rel=5e-6, abs=0
    )
    assert np.isnan(plasma.entropy([1e-20, 1e18])).all()
