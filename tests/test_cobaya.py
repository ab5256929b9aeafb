import logging

import numpy as np
import pytest
from cobaya import get_model, run
from cobaya.log import LoggedError

import codecay

CONFIG = {
    "model": "codecay",
    "parameters": {"m_A": 200, "m_B": "m_A * (1 - delta)", "Gamma_B": 1e-17, "lambda_Bh": 1e-2},
    "tune": {"parameter": "lambda_AB"},
    "solver": {"method": "thermal"},
}


def planck(_self):
    return -0.5 * ((_self.provider.get_param("omega_h2") - 0.12) / 0.005) ** 2


def info(**params):
    return {
        "theory": {"codecay.cobaya.Abundance": {"config": CONFIG}},
        "likelihood": {"planck": {"external": planck, "requires": ["omega_h2"]}},
        "params": {"omega_h2": None, **params},
    }


def test_a_chain_finds_the_coupling():
    coupling = {"prior": {"min": 0.5, "max": 3}, "ref": 1.35, "proposal": 0.04}
    sampler = {"mcmc": {"max_samples": 20, "seed": 1, "measure_speeds": False, "learn_proposal": False}}
    chain = run(info(delta=0.01, lambda_AB=coupling) | {"sampler": sampler})[1].products()["sample"]
    couplings, omegas = np.array(chain["lambda_AB"]), np.array(chain["omega_h2"])
    assert couplings[10:].mean() == pytest.approx(1.2515, abs=0.06)  # the tuned one, within two deviations
    single = codecay.run(CONFIG, {"delta": 0.01, "lambda_AB": couplings[-1]})
    assert omegas[-1] == pytest.approx(single.omega_h2, rel=1e-9)


def test_a_tuned_parameter_is_derived_and_a_failed_point_is_rejected_aloud(caplog):
    model = get_model(info(delta={"prior": {"min": 0, "max": 2}}, lambda_AB=None))
    derived = model.logposterior({"delta": 0.01}, as_dict=True)["derived"]
    assert derived == pytest.approx({"omega_h2": 0.12, "lambda_AB": 1.2515}, rel=5e-4)
    with caplog.at_level(logging.WARNING):
        logging.getLogger().addHandler(caplog.handler)  # Cobaya has replaced the handlers
        assert model.logpost({"delta": 1.5}) == -np.inf
    assert "No abundance at" in caplog.text


def test_a_mistyped_parameter_stops_the_start():
    with pytest.raises(LoggedError, match="Gamma_b"):
        get_model(info(delta=0.01, Gamma_b={"prior": {"min": 0, "max": 1}}))
