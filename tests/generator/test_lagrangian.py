"""A mistake in a Lagrangian is refused, with its line and its remedy."""

import pytest

import codecay
from tests.generator.models import lagrangian, slepton

MODEL = """model:
  standard_model: true
  parameters: {mu_3: {unit: GeV}}
  species:
    chi: {mass: 100, spin: 1/2}
    S: {mass: 200, spin: 0, charge: -1}
    Q: {mass: 300, spin: 0, charge: 2/3, colour: 3}
    X: {mass: 50, spin: 0}
    V: {mass: 400, spin: 1}
  lagrangian:
    - -0.1 * S~ * bar(chi) * PR * mu + h.c.
    - %s
parameters: {mu_3: 1}
"""


@pytest.mark.parametrize(
    "line, message",
    [
        ("S * bar(chi) * PR * mu + h.c.", "breaks electric charge"),
        ("Q^3 * S^2 + h.c.", "legs|fields|colour"),
        ("Q~ * Q * X * F[a,b](gluon) * V[a] * V[b]", "legs|fields|colour"),
        ("X^2 * V[a] * d[b](F[a,b](gluon))", "colour"),
        ("V[a] * X^2", "index a is open"),
        ("V[a] * V[a] * d[a](X)", "index a is used 3 times"),
        ("X^2 * chi", "chi is unpaired"),
        ("S~ * bar(chi) * PL * e", "Hermitian"),
        ("X * bar(chi) * gamma5 * chi", "Hermitian"),
        ("V[a] * bar(chi) * gamma[a] * chi", "Majorana"),
        ("-0.1 * S * bar(mu) * PL * chi + h.c.", "twice|already"),
        ("mu_3 * X^2 * HH", "needs a coefficient without a unit"),
        ("X^2", "kinetic or a mass term"),
        ("F[a,b](V) * F[a,b](photon)", "mixes two fields"),
        ("X^3 * T", "no meaning"),
        ("X^3 * __import__('os')", ""),
    ],
)
def test_mistakes(tmp_path, line, message):
    (path := tmp_path / "model.yaml").write_text(MODEL % line)
    with pytest.raises(codecay.InputError, match=f"line 12: .*({message})"):
        codecay.check(path)


def test_a_name_of_the_standard_model_is_not_borrowed():
    with pytest.raises(codecay.InputError, match=r"S\.mass: m_s is a constant of the Standard Model"):
        codecay.check(lagrangian({"S": {"mass": "m_s", "spin": 0}}, "S^2 * HH", parameters={"m_s": 70}))
    with pytest.raises(codecay.InputError, match="g_s is the strong coupling"):
        codecay.check(lagrangian({"S": {"mass": 70, "spin": 0}}, "g_s * S^2 * HH", parameters={"g_s": 0.1}))
    at_the_pole = lagrangian({"S": {"mass": "m_h / 2", "spin": 0}}, "0.1 * S^2 * HH", parameters={"m_h": 124})
    assert "62" in codecay.check(at_the_pole).text


def test_the_conjugate_of_a_real_field_is_a_warning():
    found = codecay.check(lagrangian({"S": {"mass": 70, "spin": 0}}, "-0.1 * S~ * S * HH")).warnings
    assert any("self_conjugate: false" in one for one in found)


def test_multiplets_are_left_to_folders():
    with pytest.raises(codecay.InputError, match="left to UFO"):
        codecay.check(lagrangian({"D": {"mass": 100, "spin": 0, "su2": 2}}, "D^2 * HH"))


def test_check_has_the_vertices_and_what_is_stable():
    text = codecay.check(slepton()).text
    assert "mu~ chi S: -i * y * <2|PR|1>" in text
    assert "chi is stable, by Z2" in text
    assert "S <-> chi mu    width = 2.2381" in text


def test_a_semi_annihilating_scalar_is_stable_by_z3():
    config = lagrangian({"A": {"mass": 300, "spin": 0, "self_conjugate": False}}, "0.1 * A^3 * h + h.c.")
    assert "A is stable, by Z3" in codecay.check(config).text
