import itertools
import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.contour import ContourSet
from matplotlib.text import Text
from typer.testing import CliRunner

import codecay
from codecay.cli import app
from codecay.results.figures import labels, runs, scans
from codecay.results.figures.run import Run
from codecay.results.figures.scan import Columns

BENCH = {
    "model": "codecay",
    "parameters": {"m_A": 200, "m_B": 198, "Gamma_B": 1e-17, "lambda_Bh": 1e-2, "lambda_AB": 1.25},
    "output": {"snapshots": [100, 300]},
}
WIMP = {
    "model": {
        "species": {"chi_1_b": {"mass": 100, "kinetic_equilibrium": True}},
        "processes": [{"reaction": "chi_1_b chi_1_b <-> bath", "sigma_v": "2e-26 cm3/s"}],
    },
    "solver": {"method": "thermal"},
}


def plot(*arguments):
    return CliRunner().invoke(app, ["plot", *map(str, arguments)])


def texts(figure):
    return {text.get_text() for text in figure.findobj(Text)}


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return Run.read(codecay.run(BENCH).save(tmp_path_factory.mktemp("bench")))


def test_a_run_shows_its_own_numbers(bench):
    figures, yields = dict(runs.figures([bench])), bench.result.yields
    assert [name for name in figures if name != "relic_A"] == [
        "yields",
        "temperatures",
        "ratio",
        "rates",
        "f_A",
        "f_B",
    ]
    rates = figures["rates"].axes[0].lines[1].get_ydata()
    assert rates[100] == bench.result.rates["A A~ <-> B B"][100]
    x, ratio = figures["ratio"].axes[0].lines[-1].get_data()
    assert ratio == pytest.approx(np.interp(x, yields["x"], yields["Y_A"] / yields["Y_A_MB"]))
    first, last = figures["ratio"].axes[0].get_xlim()
    assert first < x[ratio.argmax()] < last
    assert figures["f_B"].axes[0].lines[-1].get_xdata()[0] == pytest.approx(np.sqrt(2 * 198 * 2))
    assert len(figures["f_A"].axes[0].lines) == 4  # two snapshots with their MB twins, and no peak


def test_runs_are_labelled_by_what_differs(bench, tmp_path):
    short = codecay.run(BENCH, {"Gamma_B": 2.5e-16, "solver.x_end": 30, "output.snapshots": []})
    figures = dict(runs.figures([bench, Run.read(short.save(tmp_path))]))
    titles = [ax.get_title() for ax in figures["yields"].axes]
    assert titles == [r"$\Gamma_B$ = $10^{-17}$ GeV", r"$\Gamma_B$ = $2.5 \times 10^{-16}$ GeV"]
    assert len(figures["f_B"].axes) == 1


def test_names_stay_text(tmp_path):
    result = codecay.run(WIMP)
    folders = [result.save(tmp_path / name) for name in (r"$\frac$", "_two words")]
    figure = dict(runs.figures(list(map(Run.read, folders))))["yields"]
    assert {"chi_1_b", r"\$\frac\$", " _two words"} <= texts(figure)
    assert plot(*folders, "--out", tmp_path / "both").exit_code == 0
    written = {path.name: path.read_bytes()[:4] for path in (tmp_path / "both").iterdir()}
    kinds = {"png": b"\x89PNG", "pdf": b"%PDF"}
    assert written == {
        f"{name}.{kind}": kinds[kind] for name in ("yields", "temperatures", "rates") for kind in kinds
    }


def test_a_folder_without_a_result_is_bad_input(tmp_path):
    assert plot(tmp_path).exit_code == 2


def test_an_unfinished_scan_is_drawn_with_a_warning(tmp_path):
    result = plot(Path(__file__).parents[1] / "scan" / "version-1", "--out", tmp_path)
    assert (result.exit_code, "2 of 3 points have no result" in result.stderr) == (0, True)
    assert {path.stem for path in tmp_path.iterdir()} == {"omega_h2", "tuned"}


def power_law(points):
    """Omega h^2 = 0.12 a / b, with no result at the first point."""
    columns = dict(zip("abc", np.transpose(points), strict=False))
    omega_h2 = 0.12 * columns["a"] / columns["b"]
    omega_h2[0] = np.nan
    table = Columns(columns, {}, dict.fromkeys(columns, ""), omega_h2, omega_h2 / 2)
    return dict(scans.figures(table))


@pytest.mark.parametrize(
    "points",
    [
        list(itertools.product(np.geomspace(1e-3, 1, 4), np.geomspace(2e-3, 3, 5))),
        10 ** np.random.default_rng(1).uniform(-3, 0, (40, 2)),
    ],
    ids=["grid", "scattered"],
)
def test_the_observed_contour_lies_where_it_should(points):
    figure = power_law(points)["omega_h2"]
    figure.draw_without_rendering()
    ax = figure.axes[0]
    for lines, ratio in zip(ax.findobj(ContourSet), (1, 2), strict=True):
        a, b = (lines.get_transform() - ax.transData).transform(lines.get_paths()[0].vertices).T
        assert a.size > 3
        assert a / b == pytest.approx(ratio)
    assert "No result" in texts(figure)


@pytest.mark.parametrize(
    ("points", "panels"),
    [
        ([(0, 1), (1e-3, 1), (1e-2, 1), (1, 1)], 1),
        ([(1, 2), (2, 3), (3, 4), (4, 5)], 2),  # a map along a line, with its colour bar
        (list(itertools.product([1, 2], repeat=3)), 3),
    ],
)
def test_scans_of_any_shape_are_drawn(points, panels):
    figure = power_law(np.array(points, dtype=float))["omega_h2"]
    figure.draw_without_rendering()
    assert len(figure.axes) == panels
    assert figure.axes[0].get_xlim()[0] <= points[0][0]


def test_the_legend_names_only_what_is_on_the_axes():
    model = {
        "species": {"chi": {"mass": 1, "initial": "absent"}, "X": {"mass": 100, "bath": True}},
        "processes": [{"reaction": "X <-> chi chi", "width": 1e-25}],
    }
    figure = codecay.figures(codecay.run({"model": model}))["yields"]
    assert "Phase space" in texts(figure) and "Equilibrium" not in texts(figure)


def test_a_label_is_typeset_and_a_faulty_one_stays_text():
    assert labels.symbol("chi", r"$\chi$") == r"$\chi$"
    assert labels.symbol("chi", r"$\input{x}$") == r"\$\input{x}\$"
    assert labels.with_unit("c", "GeV^-2") == "c [GeV$^{-2}$]"


def test_a_tuned_scan_has_its_three_abundances_together_and_a_curve_for_each_of_few_values():
    m, setting = np.array(list(itertools.product(np.linspace(45, 70, 6), [0.0, 1.0]))).T
    full, units = 0.12 * (2 + setting) * m / 45, {"m": "GeV", "setting": "", "g": ""}
    table = Columns({"m": m, "setting": setting}, {"g": 1 / m}, units, full, 0.9 * full, np.full(12, 0.12))
    figures = dict(scans.figures(table))
    assert list(figures) == ["omega_h2", "ratio", "ratio_standard", "tuned"]
    assert {"Phase space", labels.MB, "Standard", "setting = $1$", "m [GeV]"} <= texts(figures["omega_h2"])
    assert figures["ratio_standard"].axes[0].lines[1].get_ydata() == pytest.approx(3 * m[::2] / 45)


def test_scans_of_one_parameter_are_also_drawn_together(tmp_path):
    folders = [
        shutil.copytree(Path(__file__).parents[1] / "scan/version-1", tmp_path / name) for name in "ab"
    ]
    assert plot(*folders, "--out", tmp_path).exit_code == 0
    assert {"tuned-scan1.png", "tuned-scan2.png", "tuned-scans.png"} <= {p.name for p in tmp_path.iterdir()}
    assert {"a", "b"} <= texts(codecay.figures(*map(codecay.load_scan, folders))["omega_h2"])
