import pytest

from codecay import InputError
from codecay.job import Job
from codecay.model.description import describe
from codecay.model.formula import evaluate
from codecay.model.sector import ThermalState

SPECIES = {
    "X": {"mass": 10},
    "c": {"mass": 3, "self_conjugate": False},
    "n": {"mass": 0, "self_conjugate": False, "bath": True},
}


def job(*processes, parameters=None, declared=None, **species):
    model = {"parameters": declared, "species": SPECIES | species, "processes": processes}
    return Job({"model": model, "parameters": parameters})


def test_reordering_an_elastic_process_swaps_t_and_u():
    (process,) = job({"reaction": "X c <-> c X", "M2": "t^2"}).nominal.sector.processes
    assert process.legs == (0, 1, 0, 1)
    assert evaluate(process.M2.shape, {"t": 2, "u": 3}) == 9


@pytest.mark.parametrize("M2", ["t^2 + u^2", "(t - u)^2", "t^2 + (218 - s - t)^2"])
def test_symmetry_is_judged_on_shell(M2):
    (process,) = job({"reaction": "X X <-> c c~", "M2": M2}).nominal.sector.processes
    assert process.weight == 1 / 2


@pytest.mark.parametrize(
    ("sigma_v", "b", "unit"),
    [
        ("b * v_lab^2 cm3/s", "1.16733e-26", None),
        ("b * v_lab^2 cm³ s⁻¹", "1.16733e-26", None),
        ("b * v_lab^2 GeV^-2", "1e-9", None),
        ("b * v_lab^2 TeV^-2", "1e-3", None),
        ("b * v_lab^2 cm3/s", "1e-9 GeV^-2", "cm3/s"),
        ("b * v_lab^2 GeV^-2", "1.16733e-26 cm3/s", "GeV^-2"),
    ],
)
def test_units_of_sigma_v(sigma_v, b, unit):
    found = job(
        {"reaction": "X X <-> bath", "sigma_v": sigma_v}, parameters={"b": b}, declared={"b": {"unit": unit}}
    )
    assert found.nominal.sector.processes[0].sigma_v.scale == pytest.approx(1e-9, rel=1e-6, abs=0)


def test_derived_parameters_and_inferred_units():
    found = job(
        parameters={"m1": "0.1 TeV", "gap": "500 MeV"},
        declared={"m2": {"default": "m1 + gap"}},
        X={"mass": "m2", "initial": {"Y": 1e-3, "T": "m1 / 2"}},
    )
    species = found.nominal.sector.species[0]
    assert (species.mass, species.initial) == (100.5, ThermalState(1e-3, 50))


def test_description():
    found = job(
        {"reaction": "X <-> c n", "width": 1e-20},
        {"reaction": "X <-> bath", "width": 1e-20},
        {"reaction": "c c~ <-> X X", "M2": 1},
    )
    text = "\n".join(describe(found.model, found.nominal.sector, found.nominal.T_initial))
    assert "added conjugate: X -> c~ n~" in text
    assert "Total widths\n  X: 3e-20 GeV" in text
    assert text.endswith("(list those that matter)\n  c X <-> c X    from c c~ <-> X X")


def test_cautions():
    found = job({"reaction": "X n <-> X n", "M2": "-g^2 * t"}, parameters={"g": 13})
    strong, free = found.cautions(found.nominal)
    assert "g = 13: above 4 pi" in strong
    assert "No elastic process acts on c" in free
    calm = found.varied({"g": 12, "solver.method": "thermal"})
    assert calm.cautions(calm.nominal) == []


@pytest.mark.parametrize(
    ("process", "cause"),
    [
        ({"reaction": "X X <-> c c~", "M2": "t^2"}, "symmetric in t and u"),
        ({"reaction": "X c <-> X c", "M2": "t"}, "processes.1.M2: .*X c <-> X c.* negative at s ="),
        ({"reaction": "X c <-> X c", "M2": -1}, "negative"),
        ({"reaction": "X c <-> X c", "M2": "v_lab"}, "v_lab has no meaning here"),
        ({"reaction": "X c <-> X c", "width": 1}, "takes `M2`"),
        ({"reaction": "n n <-> n n", "M2": 1}, "only bath species"),
        ({"reaction": "n~ c <-> X X", "M2": 1}, "repeats"),
        ({"reaction": "X X <-> n c~", "M2": 1}, "conjugate reverse is added"),
        ({"reaction": "c <-> X n", "width": 1}, "kinematics forbids"),
        ({"reaction": "X <-> bath", "width": -1}, "non-negative"),
        ({"reaction": "X X <-> bath", "sigma_v": 2e-26}, "needs a unit"),
        ({"reaction": "X X <-> bath", "sigma_v": "1e-9 GeV^-2 + v_lab^2 cm3/s"}, "two units"),
        ({"reaction": "X X <-> bath", "sigma_v": "(1e-9 GeV^-2) cm3/s"}, "two units"),
    ],
)
def test_faulty_processes(process, cause):
    with pytest.raises(InputError, match=cause):
        job({"reaction": "c n~ <-> X X", "M2": 1}, process)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"../up": {"mass": 1}}, "not a valid name"),
        ({"=cmd": {"mass": 1}}, "not a valid name"),
        ({"bath": {"mass": 1}}, "meaning of its own"),
        ({"x": {"mass": 1}}, "could be taken for those of X"),
        ({"X_MB": {"mass": 1}}, "could be taken for those of X"),
        ({"X": {"mass": 0}}, "m_ref"),
        ({"X": {}}, "mass: no value"),
        ({"X": {"mass": 1, "states": 1.5}}, "whole number"),
        ({"X": {"mass": 1, "initial": {"Y": 1}}}, "initial.T: no value"),
        ({"X": {"mass": 1, "initial": {"f": "exp(-T)"}}}, "depend on p"),
        ({"X": {"mass": "a"}, "parameters": {"a": "b", "b": "2 * a"}}, "in a circle"),
        ({"declared": {"idle": {"default": 1}}}, "idle: nothing uses it"),
        ({"X": {"mass": "a"}, "declared": {"a": {"unit": "MeV", "default": 1}}}, "cannot be declared"),
        ({f"s{n}": {"mass": 1} for n in range(30)}, "limit of 32"),
    ],
)
def test_faulty_species_and_parameters(arguments, cause):
    with pytest.raises(InputError, match=cause):
        job(**arguments)


def test_one_fault_hides_no_other():
    with pytest.raises(InputError) as caught:
        job(
            {"reaction": "c <-> X n", "width": 1},
            {"reaction": "X <-> c Q", "width": -1},
            {"reaction": "X c <-> X c", "M2": -1},
            Z={"mass": -1},
        )
    keys = {problem.split(": ")[1].split(".", 2)[2] for problem in caught.value.problems}
    assert keys == {"0.reaction", "1.reaction", "1.width", "2.M2", "Z.mass"}
