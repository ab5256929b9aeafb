"""The rules that make rates of trees: mass shells, screening, running and hadrons."""

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebval
from pytest import approx

import codecay
from codecay.amplitude.rational import Rational
from codecay.amplitude.rational_tables import Angles, tabulate
from codecay.formulas.formula import evaluate
from codecay.generator.poles import Poles
from codecay.job import Job
from tests.generator.models import DIRAC, MAJORANA, SCALAR, generation, lagrangian, rules, singlet, slepton


def vector(mass, g_dark, g_visible, **chi):
    species = {"chi": DIRAC | {"mass": 10} | chi, "V": {"mass": mass, "spin": 1}}
    return lagrangian(species, f"V[a] * ({g_dark} * bar(chi) * gamma[a] * chi + {g_visible} * J_L[a])")


def process(config, label):
    return next(one for one in generation(config).processes if (one.label or str(one.equation)) == label)


def test_a_state_on_its_shell_is_a_decay_or_a_resonance():
    narrow, broad = rules(vector(100, 1e-11, 0.1, initial="absent")), rules(vector(100, 0.5, 0.1))
    assert "V <-> chi chi~" in narrow and narrow["chi chi~ <-> e e~"] == ("no V on its shell",)
    assert "V <-> chi chi~" not in broad and broad["chi chi~ <-> e e~"] == ("V resonance",)


def test_both_ways_of_counting_it_give_one_abundance():
    config, tracked = vector(22, 0.01, 0.05), {"model.species.V.kinetic_equilibrium": True}
    assert rules(config)["chi chi~ <-> e e~"] == ("V resonance",)
    assert rules(config, tracked)["chi chi~ <-> e e~"] == ("no V on its shell",)
    assert codecay.run(config).omega_h2 == approx(codecay.run(config, tracked).omega_h2, rel=0.02)


def test_a_pole_in_t_stands_for_two_decays():
    assert "no mu~ on its shell" in rules(slepton(100, 110))["chi Z <-> S mu~"]


def test_soft_and_collinear_quanta_give_finite_rates():
    one = process(slepton(100, 110), "chi mu <-> S photon")
    assert set(one.rules) == {"screened", "no soft quanta"}
    means = Angles(Rational.of(one.rate.shape)).columns(np.geomspace(1e-12, 1e4, 17)[None])[0, :, 0]
    assert np.isfinite(means).all() and means[0] == approx(means[1])


@pytest.mark.parametrize(("fermion", "quantum"), [("tau", "photon"), ("bottom", "gluon")])
def test_a_neutral_mediator_decays_no_faster_for_soft_quanta(fermion, quantum):
    species = {"chi": DIRAC | {"mass": 100}, "A": SCALAR | {"mass": 205}}
    lines = (f"-i * {g} * A * bar({f}) * gamma5 * {f}" for f, g in (("chi", "g"), (fermion, 1e-3)))
    config = lagrangian(species, *lines, parameters={"g": 0.052})
    assert "no soft quanta" in rules(config)[f"A {quantum} <-> {fermion} {fermion}~"]
    narrow, broad = (codecay.run(config, {"g": g}) for g in (0.052, 0.054))
    assert "A" in narrow.species and "A" not in broad.species
    assert narrow.omega_h2 == approx(broad.omega_h2, rel=0.01)


def test_an_infinite_rate_is_refused(monkeypatch):
    monkeypatch.setattr(Poles, "with_parents", lambda _, amplitude: amplitude)
    with pytest.raises(codecay.InputError, match="thermal rate is infinite"):
        codecay.run(vector(100, 0.011, 1e-5), {"model.species.V.mass": 25})


def test_a_light_mediator_keeps_its_entropy_however_fast_it_decays():
    species = {"chi": SCALAR | {"mass": 0.1}, "phi": SCALAR | {"mass": 0.003}}
    config = lagrangian(species, "-1e-4 / 4 * chi^2 * phi^2", "-y * phi * bar(e) * e", parameters={"y": 1e-3})
    slow, prompt = (codecay.run(config, {"y": y}) for y in (1e-3, 1e-2))
    assert [prompt.omega_h2, prompt.delta_N_eff] == approx([slow.omega_h2, slow.delta_N_eff], rel=2e-3)
    assert prompt.delta_N_eff < -0.4


def test_the_standard_calculation_of_a_neutrino_portal_has_their_temperature():
    species = {"chi": DIRAC | {"mass": 0.005}, "phi": SCALAR | {"mass": 0.1, "self_conjugate": False}}
    config = lagrangian(species, "-0.045 * phi * bar(chi) * PL * nu_e + h.c.")
    standard, own = (codecay.run(config, {"solver.method": method}) for method in ("standard", "thermal"))
    assert [standard.omega_h2, standard.delta_N_eff] == approx([own.omega_h2, own.delta_N_eff], rel=0.02)
    assert own.omega_h2_standard == approx(standard.omega_h2, rel=1e-3)


def test_bosons_off_their_shells_leave_the_higgs_boson_to_its_decay():
    config = lagrangian({"S": SCALAR | {"mass": 62.3, "initial": "absent"}}, "-1e-11 / 2 * S^2 * HH")
    (reaction,) = (one for one in Job(config).nominal.sector.reactions if one.label == "S S <-> W* W~*")
    on, beside = evaluate(reaction.rate.shape, {"s": np.array([125.25, 125.5]) ** 2})
    assert on < 1e-9 * beside


def test_shares_beside_a_conversion_on_a_far_commoner_mediator():
    species = {"c1": MAJORANA | {"mass": 100}, "c2": MAJORANA | {"mass": 101}, "V": {"mass": 0.2, "spin": 1}}
    config = lagrangian(species, "0.194 * i * V[a] * bar(c1) * gamma[a] * c2", "3e-6 * V[a] * J_em[a]")
    shares = codecay.run(config).channels
    assert shares["c1 c1 <-> V V"] > 0.5


def axion(mass):
    species = {"ax": SCALAR | {"mass": mass, "initial": "absent"}}
    config = lagrangian(species, "-1e-11 / 4 * ax * F[a,b](photon) * Fdual[a,b](photon)")
    return config | {"cosmology": {"T_initial": 0.01}}


def test_a_mass_below_the_rounding_of_the_others():
    assert codecay.run(axion(1e-13)).omega_h2 == approx(
        1e-4 * codecay.run(axion(1e-9)).omega_h2, rel=1e-3, abs=0
    )


def test_a_table_resolves_the_narrowest_meson():
    amplitude = Rational.of(process(axion(1e-6), "ax photon <-> charm charm~").rate.shape)
    table, excess = tabulate(amplitude, 1e4), 10.3552 + 2e-5 * np.linspace(-3, 3, 8) - amplitude.threshold
    panel = np.searchsorted(table["edges"], np.log(excess)) - 1
    low, high = table["edges"][[panel, panel + 1]]
    found = chebval((2 * np.log(excess) - low - high) / (high - low), table["series"][panel, :, 0].T, False)
    assert found == approx(Angles(amplitude).columns(excess[None])[0, :, 0], rel=1e-3)


def test_vectors_that_need_more_than_their_trees_are_warned_of():
    species = {"S": SCALAR | {"mass": 100, "self_conjugate": False}, "V": {"mass": 50, "spin": 1}}
    no_contact = lagrangian(
        species, "0.1 * i * V[a] * S~ * d[a](S) + h.c.", "1e-4 * V[a] * (J_B[a] - J_L[a])"
    )
    assert any("S S~ <-> V V" in one and "grows" in one for one in codecay.check(no_contact).warnings)
    assert any("mix with the plasma's" in one for one in codecay.check(vector(1e-4, 1e-3, 1e-9)).warnings)


def test_a_width_spoils_no_cancellation():
    shape = Rational.of((one := process(singlet(30, 0.2), "S S <-> W W~")).rate.shape)
    assert one.rate.scale * Angles(shape).sideways(np.array([1e6, 1e9])) == approx(0.2**2, rel=1e-6)


def test_degenerate_resonances_keep_their_digits():
    species = {"S": SCALAR | {"mass": 10}, **{f"R{k}": SCALAR | {"mass": 100} for k in range(4)}}
    lines = [f"R{k} * ({20 + k} * S^2 + 0.01 * bar(e) * e)" for k in range(4)]
    found = generation(config := lagrangian(species, *lines))
    one, masses = process(config, "S S <-> e e~"), found.decays.rules.particles
    s = 1e4 * (1 + np.array([0, 1e-4, 1e-2]))
    widths = [found.decays.total(masses[f"R{k}"]) for k in range(4)]
    higgs = (
        2 * s * abs(sum(0.02 * (20 + k) / (s - 1e4 + 1j * s * w / 100) for k, w in enumerate(widths))) ** 2
    )
    assert one.rate.scale * Angles(Rational.of(one.rate.shape)).sideways(s**0.5 - 20) == approx(
        higgs, rel=1e-7
    )


def test_the_plasma_has_no_quarks_below_the_transition():
    thermal = process(singlet(5, 0.1, solver={"method": "thermal"}), "S up <-> S up").rate.thermal
    assert evaluate(thermal, {"T": np.array([0.05, 1.0])}) == approx([0, 1], abs=1e-4)


def test_a_dark_photon_makes_hadrons():
    species = {"chi": DIRAC | {"mass": 0.385}, "V": {"mass": 5, "spin": 1}}
    config = lagrangian(species, "V[a] * (0.5 * bar(chi) * gamma[a] * chi + 3e-3 * J_em[a])")
    shares = codecay.run(config).channels
    assert shares["chi chi~ <-> up up~"] > 2 * shares["chi chi~ <-> e e~"]  # free quarks would give 4/3


def test_the_higgs_boson_has_its_true_width():
    decays = generation(singlet(100, 0.1)).decays
    assert decays.total(decays.rules.particles["h"]) == approx(4.12e-3, rel=0.05)  # arXiv:1610.07922


@pytest.mark.parametrize(
    "config, message",
    [
        (slepton(200, 100), "relic S has a charge"),
        (singlet(0.5, 0.1), "poor guide to hadrons"),
        (singlet(1000, 60), "unitarity"),
        (lagrangian({"S": SCALAR | {"mass": 300}}, "0.1 * S^2 * Z[a] * Z[a]"), "grows with the energy"),
    ],
)
def test_warnings(config, message):
    assert any(message in warning for warning in codecay.check(config).warnings)


def test_a_written_process_takes_the_place_of_a_generated_one():
    written = [{"reaction": "mu mu~ <-> chi chi", "M2": 0.1}]
    assert "chi chi <-> mu mu~" in rules(slepton())
    assert "chi chi <-> mu mu~" not in rules(slepton(processes=written))
