"""What a solution holds reaches the summary, the files, the closing table and the figures."""

import json
import pickle
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from matplotlib.text import Text
from typer.testing import CliRunner

import codecay
from codecay import api
from codecay.cli import app
from codecay.results.warmth import warmth
from codecay.solvers.problem import Spectrum

approx = partial(pytest.approx, rel=1e-6, abs=0)  # many values here are below its own floor
CONFIG = {
    "model": {
        "m_ref": 1000,
        "species": {
            "X": {"mass": 1000, "bath": True},
            "chi": {"mass": 7e-6, "states": 2, "initial": "absent"},
        },
        "processes": [{"reaction": "X <-> chi chi", "width": 5e-15}],
    },
    "cosmology": {"dof": {"g": 106.75, "h": 106.75}},
}
Q = np.linspace(0, 40, 801)
T_CMB = 2.7255 * 8.617333e-14


@pytest.fixture
def solving(monkeypatch):
    """Changes what the solver returns, so that the tests know each number."""
    solver = api._solver

    def change(**fields):
        monkeypatch.setattr(api, "_solver", lambda job: lambda posed: replace(solver(job)(posed), **fields))

    return change


def printed(tmp_path):
    (tmp_path / "in.yaml").write_text(json.dumps(CONFIG))
    done = CliRunner().invoke(app, ["run", str(tmp_path / "in.yaml"), "--out", str(tmp_path / "out")])
    assert done.exit_code == 0, done.output
    return done.stdout


def test_a_thermal_relic_matches_itself():
    """Of mass m, it is all of the dark matter where (T / T_nu)^3 m = 0.12 times 94.06 eV."""
    mass = 3e-6
    cooler = (4 / 11 * 0.12 * 94.06e-9 / mass) ** (1 / 3)
    spectrum = Spectrum(Q * cooler, 1 / (np.exp(Q) + 1))
    found = warmth(spectrum, mass, T_CMB)
    assert found.thermal_relic_mass == approx(mass, rel=1e-3)
    assert found.mean_velocity == approx(3.15137 * cooler * T_CMB / mass, rel=1e-5)
    assert (
        warmth(spectrum, 1.0, T_CMB) is warmth(spectrum, 0.0, T_CMB) is warmth(spectrum, 1e-14, T_CMB) is None
    )


def test_rates_and_spectra_are_stored_drawn_and_read_back(solving, tmp_path):
    x = np.geomspace(0.01, 100, 50)
    rates = {"x": x, "T": 1000 / x, "H": 1 / x**2, "X <-> chi chi": x**2, "chi chi~ <-> bath": 1e-30 * x}
    solving(omega_h2_standard=0.25, rates=rates.copy, spectra=lambda: {"chi": Spectrum(Q, np.exp(-Q))})
    text = printed(tmp_path)
    assert "Omega h^2 (standard)  0.25; full / standard = " in text
    assert "chi is warm           <p>/T = 3 and" in text
    loaded = codecay.load(tmp_path / "out")
    for result in loaded, pickle.loads(pickle.dumps(loaded)), codecay.run(CONFIG):
        assert result.omega_h2_standard == result.summary["omega_h2_standard"] == 0.25
        assert list(result.rates) == list(rates) and (result.rates["X <-> chi chi"] == x**2).all()
        assert (result.spectra["chi"].f == np.exp(-Q)).all()
        velocity = 3 * T_CMB * (3.909 / 106.75) ** (1 / 3) / 7e-6
        assert result.summary["warm"]["chi"]["mean_velocity"] == approx(velocity, rel=1e-3)
    again = json.loads((loaded.save(tmp_path / "copy") / "summary.json").read_text())
    assert again["fingerprint"] == loaded.summary["fingerprint"]
    assert {"rates.csv", "relic_chi.csv"} <= set(again["files"])
    figures = codecay.figures(result)
    assert figures["relic_chi"].axes[0].lines[0].get_ydata() == approx(Q**2 * np.exp(-Q))
    entries = [text.get_text() for text in figures["rates"].legends[0].findobj(Text)]
    assert r"X $\leftrightarrow$ chi chi" in entries and not any("bath" in entry for entry in entries)


def test_radiation_leads_with_its_own_number(solving, tmp_path):
    solving(omega_h2=0.0, omega_h2_error=0.0, delta_N_eff=0.047, delta_N_eff_error=2e-5)
    text = printed(tmp_path)
    assert "\n\ndelta_N_eff           0.047 +- 2e-05\n" in text and "Omega" not in text


def test_a_standard_abundance_without_meaning_is_called_that(solving, tmp_path):
    solving(omega_h2_standard=None)
    assert "Omega h^2 (standard)  has no meaning here" in printed(tmp_path)


def test_a_decay_leaves_the_spectrum_that_it_should():
    """Of massless products, exp(-q) / sqrt(q), whose mean is 5/2."""
    result = codecay.run(CONFIG)
    assert result.warm["chi"].mean_q == approx(2.5, rel=0.005)
    assert list(result.rates) == ["x", "T", "H", "X <-> chi chi"]


def test_the_summary_of_a_cold_relic_needs_no_spectrum(solving):
    solving(spectra=lambda: pytest.fail("computed"))
    assert "warm" not in codecay.run(CONFIG, {"model.species.chi.mass": 10}).summary
