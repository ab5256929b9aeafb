"""A sector that carries heat between photons and neutrinos. Kept thermal, it must meet the MB solution."""

import pytest
from pytest import approx

import codecay

ANNIHILATION = {"reaction": "chi chi <-> e e~", "M2": 2e-14}


def assert_as_thermal(config, rel):
    full, thermal = (codecay.run(config, {"solver.method": one}) for one in ("conservative", "thermal"))
    assert "x_start" in full._summary["details"]
    assert [full.omega_h2, full.N_eff] == approx([thermal.omega_h2, thermal.N_eff], rel=rel, abs=0)
    return full


@pytest.mark.parametrize(
    "link",
    [
        {"reaction": "chi nu_e <-> chi nu_e", "M2": 1e-10},
        {"reaction": "chi neutrinos <-> chi neutrinos", "drag": "1e-12 * T^2"},
    ],
    ids=["scattering", "drag"],
)
def test_a_held_gas_keeps_both_at_one_temperature(link):
    chi = {"mass": 0.002, "spin": 0, "kinetic_equilibrium": True}
    model = {"standard_model": True, "species": {"chi": chi}, "processes": [ANNIHILATION, link]}
    # Still coupled after the electrons have gone: the neutrinos are 11/4 times as dense as usual.
    assert assert_as_thermal({"model": model}, 1e-3).N_eff == approx(3 * (11 / 4) ** (4 / 3), rel=2e-3)


def test_a_prompt_mediator_that_decays_to_both():
    species = {
        "chi": {"mass": 0.046, "spin": "1/2", "self_conjugate": False},
        "V": {"mass": 0.008, "spin": 1},
    }
    lines = ["0.27 * V[a] * bar(chi) * gamma[a] * chi", "0.035 * V[a] * J_L[a]"]
    assert_as_thermal({"model": {"standard_model": True, "species": species, "lagrangian": lines}}, 1e-3)
