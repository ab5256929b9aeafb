from itertools import product
from pathlib import Path

import pytest

from codecay import InputError
from codecay.scan.journal import Row, opened
from codecay.scan.plan import make_plan
from codecay.scan.template import Template

pytestmark = pytest.mark.usefixtures("desk")


def plan(*vary, table=None, skip=(), **overrides):
    if table:
        Path("points.csv").write_text(table, encoding="utf-8")
    return make_plan(Template("point.yaml", overrides), vary, table and Path("points.csv"), skip)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Gamma_B=log:1e-20:1e-14:4", [1e-20, 1e-18, 1e-16, 1e-14]),
        ("lambda_AA=lin:-0.1:0.2:4", [-0.1, 0, 0.1, 0.2]),
        ("m_A = lin: 0.3 TeV : 200 GeV : 3", [300, 250, 200]),
        ("Gamma_B=0, 1d-17,1e−16", [0, 1e-17, 1e-16]),
        ("m_A=500,1TeV", [500, 1000]),
        ("m_A=200,300 GeV", [200, 300]),
        ("solver.accuracy=1e-2,1e-3", [1e-2, 1e-3]),
    ],
)
def test_values(text, values):
    assert plan(text).points.rows == [(value,) for value in values]


@pytest.mark.parametrize(
    "table",
    [
        "m_A,m_B\n200,198.5\n300,297\n",
        "\ufeffMy points\r\n\r\nm_A; m_B\r\n200; 198,5\r\n\r\n300; 297\r\n",
        "m_A [TeV]\tm_B (GeV)\n0.2\t198.5\n0.3\t297\n",
        "m_A [TeV] m_B [GeV]\n0.2 198.5\n0.3 297\n",
        "M_a\tM_B\n2.*^2\t1.985*^2\n300.\t29700.*^-2\n",
        "m_A/TeV,m_B\n0.2,198.5\n0.3,297\n",
        "m_A,m_B\nTeV,GeV\n0.2,198.5\n0.3,297\n",
    ],
)
def test_a_file_is_combined_with_each_value(table):
    points = plan("lambda_AB=1,2", table=table).points
    assert points.names == ("m_A", "m_B", "lambda_AB")
    assert points.rows == [(200, 198.5, 1), (200, 198.5, 2), (300, 297, 1), (300, 297, 2)]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ([], "Nothing to scan"),
        (["Gamma_B"], "write NAME="),
        (["Gamma_b=1 eV"], "--vary: parameters.Gamma_b: .* Did you mean 'Gamma_B'"),
        (["Gamma_B=log:0:1:3"], "zero"),
        (["Gamma_B=log:1:2"], "FIRST:LAST:COUNT"),
        (["Gamma_B=lin:1:2:2.5"], "whole number"),
        (["Gamma_B=lin:1:2:1e12"], "limit"),
        (["Gamma_B=lin:1:2:1000", "m_A=lin:1:2:1000"], "1000000 points, over the limit"),
        (["Gamma_B=lin:1:2:1000", "m_A=lin:1:2:1000", "unread"], "over the limit"),
        (["m_A=1,2,3 TeV"], "reach is unclear"),
        (["m_A=lin:1:2 TeV:3"], "reach is unclear"),
        (["m_A=lin:-1e308:1e308:3"], "too wide"),
        (["Gamma_B=1,nan"], "not a finite number"),
        (["Gamma_B=1,,2"], "no value"),
        (["m_B=m_A"], "numbers only"),
        (["m_B=1,5,2,5"], "comes twice"),
        (["lambda_AB=1 GeV"], "has a unit"),
        (["m_A=1", "parameters.m_A=2"], "varied twice"),
        (["m_A=-1,-2"], "None of 2 points"),
        (["+cmd=1"], "not a name"),
    ],
)
def test_bad_options(vary, message):
    with pytest.raises(InputError, match=message):
        plan(*vary)


def test_a_parameter_is_not_both_set_and_varied():
    with pytest.raises(InputError, match="also given by --set"):
        plan("m_A=200,300", m_A="100")


def test_bad_files_name_each_line():
    with pytest.raises(InputError, match=r"(?s)line 3: m_B: .*line 4: m_B: .*boolean"):
        plan(table="m_A,m_B,Gamma_B\n200,198,1\n200,=1+1,1\n200,true,1\n200,197,1\n")
    with pytest.raises(InputError, match="line 1: no header"):
        plan(table="200 198\n200 197\n")
    with pytest.raises(InputError, match=r"points\.csv, line 1: .*Did you mean 'm_B'"):
        plan(table="m_A,m_BB\n200,198\n")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("m_A\n2024-01-05\n", "line 2: .* not one number"),
        ("m_A\n1/2/2024\n", "line 2: .* not one number"),
        ("m_A\n200 +- 5\n", "line 2: "),
        ("m_A [-1]\n200\n", "line 2: .* not one number"),
        ("# all in TeV\nm_A\n0.2\n", "line 2: .* speaks of TeV"),
        ("m_A\n" + "1" * 101, "limit of 100 characters"),
        ("m_A\n1\n" + "x\n" * 60, "more problems"),
    ],
    ids=lambda value: value[:20],
)
def test_cells_that_would_be_misread(table, message):
    with pytest.raises(InputError, match=message):
        plan(table=table)


@pytest.mark.parametrize(
    ("table", "skip"),
    [
        ("m_A omega\n200 0.12\n300 nan\n", ["omega"]),
        ("name,m_A,Ω h^2 (old)\nBP1,200,\nthe 2nd; or 3rd,300,1\n", ["NAME", "Ω h^2 (old)"]),
        ("m_B [TeV];m_A;note\n1;200;x\n2;300;y\n", ["m_B", "3"]),
    ],
)
def test_other_columns_are_refused_with_a_remedy_that_works(table, skip):
    with pytest.raises(InputError, match="--skip-column"):
        plan(table=table)
    points = plan(table=table, skip=skip).points
    assert (points.names, points.rows) == (("m_A",), [(200,), (300,)])
    with pytest.raises(InputError, match="no column 'absent'"):
        plan(table=table, skip=[*skip, "absent"])


def test_letter_case_decides_only_where_it_must():
    both = {"m_B": "m_a * 2"}
    assert plan(table="m_a,m_A,Solver.Accuracy\n99,200,0.01\n", **both).points.names == (
        "m_a",
        "m_A",
        "solver.accuracy",
    )
    with pytest.raises(InputError, match="may mean m_A or m_a"):
        plan(table="M_A\n200\n", **both)


@pytest.mark.parametrize("tuned", [False, True])
def test_a_scans_own_table_reads_back(tuned):
    settings = {"lambda_AB": None, "tune.parameter": "lambda_AB"} if tuned else {}
    first = plan("m_B=196,197,198", **settings)
    kinds = [
        Row("ok", "", 1.25, 0.12, 1e-4, 0.11),
        Row("ok", "|M| = 20, above 4 pi; 3 | 4 | 5 at x = 1 # 2 in MeV", 1.25, 0.12, 1e-4, 0.11),
        Row("invalid", "-1 is not 2, nor 3; give 4 5 6."),
        Row("pending"),
    ]
    for rows in product(kinds, repeat=3):
        with opened(Path("out"), first.scan, {}, force=True) as journal:
            for index, row in enumerate(rows):
                journal.add(index, row)
        again = plan(table=Path("out/scan.csv").read_text(), **settings)
        if tuned and all(row.status == "ok" for row in rows):
            assert again.points.rows == [(196, 1.25), (197, 1.25), (198, 1.25)]
        else:
            assert again.scan == first.scan


def test_points_are_grouped_by_the_tables_that_they_share():
    mixed = plan("Gamma_B=1e-17,1e-16", "m_B=190,198", "lambda_AB=1,2")
    assert mixed.groups == [[0, 1, 4, 5], [2, 3, 6, 7]]
    assert not mixed.memory_only
    assert plan("m_B=190,195,198").memory_only
