"""The cases with known answers in tests/cases. Each file says where its numbers come from."""

from pathlib import Path

import pytest
import yaml
from scipy.interpolate import CubicSpline

import codecay

ROOT = Path(__file__).parents[2]
CASES = sorted((ROOT / "tests/cases").glob("*.yaml"))


def found(result, entry):
    if "summary" in entry:
        return getattr(result, entry["summary"])
    if entry["file"] == "yields.csv":
        (value,) = result.yields[entry["column"]][result.yields["x"] == entry["x"]]
        return value
    species = entry["file"].removeprefix("f_").removesuffix(".csv")
    (shot,) = (shot for shot in result.snapshots[species] if shot.x == entry["x"])
    return float(CubicSpline(shot.p, getattr(shot, entry["column"]))(entry["p"], extrapolate=False))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_known_answer(path):
    case = yaml.safe_load(path.read_text(encoding="utf-8"))
    result = codecay.run(case["config"])
    assert [found(result, entry) for entry in case["expect"]] == [
        pytest.approx(entry["value"], rel=entry["tolerance"], abs=0) for entry in case["expect"]
    ]


def test_the_example_with_merged_flavours_has_the_same_N_eff():
    case = yaml.safe_load((ROOT / "tests/cases/neutrinos-decoupling.yaml").read_text(encoding="utf-8"))
    (entry,) = case["expect"]
    result = codecay.run(ROOT / "configs/neutrinos.yaml")
    assert result.delta_N_eff == pytest.approx(entry["value"], rel=entry["tolerance"])
