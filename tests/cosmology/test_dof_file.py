from pathlib import Path

import numpy as np
import pytest

from codecay import InputError
from codecay.config.table import read_table
from codecay.cosmology.choice import interpolated, plasma
from codecay.cosmology.dof import saikawa_shirai
from codecay.cosmology.dof_file import read_dof

PUBLIC = Path(__file__).parents[3] / "shared/data/dof"
public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="needs the published tables in ../shared/data/dof")
ROWS = "1e-5 3.93 3.38\n0.002 10.7 10.8\n10 80 81\n"


def written(folder, text, columns=None):
    (folder / "dof.txt").write_text(text, encoding="utf-8")
    return read_dof(read_table(folder / "dof.txt"), columns)


def published(name):
    return interpolated(read_dof(read_table(PUBLIC / name), None))


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (ROWS, None),
        ("# rho=g*T^4 s=gS*T^3\n# T[GeV]  heff  geff\n0 3.93 3.38\n" + ROWS, None),
        ("T (MeV);g_rho;g_s\n1d4;81;80\n2;10,8;10,7\n0,01;3,38;3,93", None),
        (
            "# 1. T [GeV]  2. f [Hz]  3. g_*s  4. g_*rho\n#\n1e-5 0 3.93 3.38\n.002 0 10.7 10.8\n10 0 80 81",
            None,
        ),
        ("T h g\nMeV - -\n0.01 3.93 3.38\n2 10.7 10.8\n1e4 80 81", None),
        ("#  T(MeV)  g_*  g_*,s\n0.01 3.38 3.93\n2 10.8 10.7\n1e4 81 80", None),
        ("T g_star g_star_s\n1e-5 3.38 3.93\n0.002 10.8 10.7\n10 81 80", None),
        ("T gstar heff geff\n1e-5 1 3.93 3.38\n0.002 1 10.7 10.8\n10 1 80 81", None),
        ("TMeV h g\n0.01 3.93 3.38\n2 10.7 10.8\n1e4 80 81", None),
        ("# masses in MeV\nT/GeV h g\n" + ROWS, None),
        ("7 3.38 3.93 0.01\n7 10.8 10.7 2\n7 81 80 1e4", ["skip", "g", "h", "T [MeV]"]),
    ],
)
def test_forms_of_one_table(tmp_path, text, columns):
    table = written(tmp_path, text, columns)
    assert (table.T, table.h, table.g) == ((1e-5, 0.002, 10), (3.93, 10.7, 80), (3.38, 10.8, 81))
    assert written(tmp_path, table.csv()) == table


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        ("1 70 71\n10 80 81", None, "cannot tell .* `columns"),
        ("0 3.93 3.38\n0.002 3.93 3.38\n2 10.7 10.8", None, "cannot tell"),  # T in MeV
        ("log10(T) h g\n0 70 71\n1 80 81", None, "cannot tell"),
        ("log10T g_rho g_s\n4 83 83\n5 86 86", ["T", "g", "h"], "'log10T' is a logarithm"),
        (ROWS, ["T", "h"], "has 3 columns"),
        (ROWS, ["T", "h", "q"], "'q' in `columns`"),
        ("T h g\n1 70 71\n2 nan 72\n3 73 74", None, "line 3: 'nan'"),
        ("T h g\n1 70 71\n2 -1 72", None, "line 3: .* not physical"),
        ("T h g\n1 70 71\n1 72 73\n2 74 75", None, "line 3: .* also on line 2"),
        (
            "T h g\n1 x 71\n2 -1 72\n3 4\n5 6 7",
            None,
            "line 2: 'x'.*\n.*line 3: .*physical.*\n.*line 4: 2 values",
        ),
        ("T h g\n1.0-100 3.9+00 3.4+00\n" + ROWS, None, "line 2: '1.0-100'"),
        ("# T in MeV\nT h g\n" + ROWS, None, "speaks of MeV"),
        ("x[MeV] a b\n" + ROWS, ["T", "h", "g"], "speaks of MeV"),
        ("T h g\nK - -\n" + ROWS, None, "cannot tell"),
        ("T h √g*\n1 8 1\n2 1 1", None, "a g that is not physical"),
        ("T h g\n1 70 71", None, "two temperatures"),
    ],
)
def test_refusals(tmp_path, text, columns, cause):
    with pytest.raises(InputError, match=cause):
        written(tmp_path, text, columns)


def test_likely_misreadings_are_pointed_out(tmp_path):
    assert written(tmp_path, ROWS).cautions() == []
    assert "swapped" in written(tmp_path, ROWS, ["T", "g", "h"]).cautions()[0]
    assert "not to be in GeV" in written(tmp_path, "T h g\n0.01 3.93 3.38\n2 10.7 10.8").cautions()[0]


def standard_model(low=1e-5):
    T = np.geomspace(low, 1e3, 400)
    g, h = saikawa_shirai(T)
    return T, g, h, h / np.sqrt(g) * (1 + np.gradient(np.log(h), np.log(T)) / 3)


def headed(folder, header, *columns):
    rows = np.column_stack(columns).tolist()
    return written(folder, "\n".join([header, *(" ".join(map(repr, row)) for row in rows)]))


def test_each_root_is_read_as_it_is_headed_and_refused_under_the_others_name(tmp_path):
    T, g, h, root = standard_model()
    assert headed(tmp_path, "T sqrt(g) h", T, np.sqrt(g), h).g == pytest.approx(g, rel=1e-12)
    assert headed(tmp_path, "T sqrt(g*) h", T, root, h).cautions() == []
    with pytest.raises(InputError, match="Read as sqrt_g it fits"):
        headed(tmp_path, "T sqrt(g*) h", T, np.sqrt(g), h)
    with pytest.raises(InputError, match="Read as sqrt_gstar it fits"):
        headed(tmp_path, "T sqrt(g) h", T, root, h)


@pytest.mark.parametrize(
    ("low", "columns", "doubt"),
    [
        (1e-5, lambda T, g, h, root: (T, g, h), None),
        (1e-5, lambda T, g, h, root: (T, g + 10, h + 10), None),  # with more species
        (1e-2, lambda T, g, h, root: (np.log10(1e3 * T), g, h), "QCD step"),
        (1.0, lambda T, g, h, root: (1e3 * T, g, h), "electroweak step"),
        (1e-5, lambda T, g, h, root: (1e-3 * T, g, h), "electrons' step"),
        (1e-2, lambda T, g, h, root: (T, h, g), "swapped"),
        (1e-2, lambda T, g, h, root: (T, root, h), "g >= h"),
        (1e-2, lambda T, g, h, root: (T, root**2, h), "pressure is negative"),
        (1e-2, lambda T, g, h, root: (1 / T, g, h), "h falls"),
    ],
)
def test_a_table_is_held_to_what_a_plasma_must_satisfy(tmp_path, low, columns, doubt):
    cautions = headed(tmp_path, "T g h", *columns(*standard_model(low))).cautions()
    assert doubt in " ".join(cautions) if doubt else cautions == []


def test_g_is_recovered_and_the_table_is_continued(tmp_path):
    T = np.geomspace(1, 100, 9)
    h, g = 50 * T**0.09, 60 * T**0.05
    rows = np.column_stack([T, h / np.sqrt(g) * (1 + 0.09 / 3), h])
    table = written(tmp_path, "T sqrt(g*) h\n" + "\n".join(" ".join(map(str, row)) for row in rows))
    found, _ = interpolated(table)(np.array([3.0, 1e4]))
    fit, _ = saikawa_shirai(np.array([100.0, 1e4]))
    assert found == pytest.approx([60 * 3**0.05, g[-1] * fit[1] / fit[0]], rel=1e-10)
    assert plasma(table) is plasma(written(tmp_path, table.csv()))


@public
@pytest.mark.parametrize("path", sorted(PUBLIC.glob("*")), ids=lambda path: path.name)
def test_published_tables_read_as_they_are(path):
    assert read_dof(read_table(path), None).cautions() == []
    g, h = published(path.name)(np.array([2.5e-5, 1e3]))
    assert (g[0], h[0]) == pytest.approx((3.37, 3.92), abs=0.02)
    assert (g[1], h[1]) == pytest.approx((105, 105), abs=2.5)


@public
@pytest.mark.parametrize(("one", "other"), [("DHS.thg", "dsdofDHS.dat"), ("eos2020.dat", "g_star.dat")])
def test_two_forms_of_published_numbers_agree(one, other):
    T = np.geomspace(1e-6, 1e7, 200)
    assert np.array(published(one)(T)) == pytest.approx(np.array(published(other)(T)), rel=1e-12)


@public
@pytest.mark.parametrize(
    ("with_g", "without", "tolerance"),
    [("GG.thg", "dsdofGG_150.dat", 0.003), ("HP_B.thg", "dsdofHP_B.dat", 0.1)],  # HP_B steps between two rows
)
def test_recovered_g_meets_the_published_one(with_g, without, tolerance):
    T = np.geomspace(1e-4, 1e4, 5000)
    assert published(without)(T)[0] == pytest.approx(published(with_g)(T)[0], rel=tolerance)
