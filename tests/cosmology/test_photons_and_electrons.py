from functools import partial
from pathlib import Path

import numpy as np
import pytest

import codecay
from codecay.cosmology.dof import photons_and_electrons

approx = partial(pytest.approx, rel=1e-6, abs=0)  # many values here are below its own floor
TABLE = Path(__file__).parents[3] / "shared/data/photons_and_electrons.dat"


def test_the_gas_has_its_limits_and_obeys_the_first_law():
    assert np.array(photons_and_electrons(np.array([1e-16, 1e16]))).ravel() == approx([2, 5.5] * 2)
    T = np.geomspace(1e-5, 1e-2, 4001)
    g, h = photons_and_electrons(T)
    heat = np.sqrt(T[1:] * T[:-1]) * np.diff(4 / 3 * h * T**3)
    assert np.diff(g * T**4) == approx(heat, rel=1e-5)


@pytest.mark.skipif(not TABLE.is_file(), reason="needs the table in ../shared/data")
def test_the_gas_meets_the_table():
    T, *expected = np.loadtxt(TABLE).T
    assert np.array(photons_and_electrons(T)) == approx(np.array(expected), rel=1e-6)


def test_an_abundance_counts_the_photons_entropy_alone_and_muons_are_missed():
    model = {"species": {"chi": {"mass": 1e-3, "initial": {"Y": 1e-9, "T": 1e-3}}}}
    result = codecay.run(
        {"model": model, "cosmology": {"dof": "photons-and-electrons"}, "solver": {"method": "thermal"}}
    )
    entropy = 3.6016 * 410.73  # of each photon, and their number in a cm^3
    assert result.omega_h2 == approx(1e-3 * 1e-9 * entropy / 1.053672e-5, rel=1e-3)
    assert any("no muons" in warning for warning in result.warnings)
