import csv

import numpy as np
import pytest

import codecay

WIMP = {
    "model": {
        "species": {"chi": {"mass": "m", "kinetic_equilibrium": True}},
        "processes": [{"reaction": "chi chi <-> bath", "sigma_v": "delta_N_eff * 1e-26 cm3/s"}],
    },
    "solver": {"method": "thermal"},
}


def test_a_scan_comes_back_as_the_arrays_of_its_table(tmp_path, caplog):
    table = codecay.run_scan(WIMP, {"m": np.array([-1, 100.0]), "delta_N_eff": "lin:1:2:2"}, tmp_path)
    assert list(table["status"]) == ["invalid", "invalid", "ok", "ok"]
    assert "No result at 2 of the points" in caplog.text and "2 invalid, 2 ok" in repr(table)
    single = codecay.run(WIMP, {"m": 100, "delta_N_eff": 2})
    assert np.isnan(table["omega_h2"][0]) and table["omega_h2"][-1] == single.omega_h2
    # A parameter keeps its column, though a result has come to share its name.
    assert list(table["delta_N_eff"]) == [1, 2, 1, 2] and "result.delta_N_eff" in table
    with (tmp_path / "scan.csv").open() as file:
        assert next(csv.reader(file)) == list(codecay.load_scan(tmp_path))
    assert pytest.importorskip("pandas").DataFrame(table).shape == (4, len(table))


@pytest.mark.parametrize(
    ("vary", "jobs"), [({"m": 100}, 1), (["m=1,2"], 1), ({"m": [1, 2]}, 0), ({"m": []}, 1)]
)
def test_bad_arguments_are_bad_input(tmp_path, vary, jobs):
    with pytest.raises(codecay.InputError):
        codecay.run_scan(WIMP, vary, tmp_path, {"delta_N_eff": 1}, jobs)
