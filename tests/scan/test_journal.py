import csv
import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from threading import Barrier

import numpy as np
import pytest

from codecay import InputError
from codecay.scan.journal import Row, Scan, load_scan, opened, opened_beside

VERSION_1 = Path(__file__).parent / "version-1"
SCAN = Scan("0" * 64, "thermal", ["g"], None, {"g": ""}, [[1.0], [2.0]])


def test_a_folder_of_version_1_loads_for_ever():
    scan, rows = load_scan(VERSION_1)
    assert (scan.varied, scan.tuned, scan.units["m_B"]) == (["m_B"], "lambda_AB", "GeV")
    assert scan.points == [[198], [-1], [196]]
    assert [row.status for row in rows] == ["ok", "invalid", "pending"]
    assert (rows[0].tuned, rows[0].omega_h2) == pytest.approx((1.3285, 0.12), rel=1e-4)
    assert rows[1].omega_h2 is None


def test_a_later_format_is_refused(tmp_path):
    shutil.copytree(VERSION_1, tmp_path, dirs_exist_ok=True)
    manifest = tmp_path / "scan.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 2}))
    with pytest.raises(InputError, match="Upgrade"):
        load_scan(tmp_path)


def test_a_line_cut_short_costs_only_its_point(tmp_path):
    with opened(tmp_path, SCAN, {}, force=False) as journal:
        journal.add(0, Row("ok", omega_h2=0.125))
        journal.add(1, Row("ok", omega_h2_MB=0.123456))
    path = tmp_path / "journal.jsonl"
    path.write_bytes(path.read_bytes()[:-5])
    with opened(tmp_path, SCAN, {}, force=False) as journal:
        assert [row.status for row in journal.rows] == ["ok", "pending"]
        journal.add(1, Row("ok", omega_h2=0.25))
    assert [row.omega_h2 for row in load_scan(tmp_path)[1]] == [0.125, 0.25]


@pytest.mark.parametrize("room", range(3))
def test_force_on_a_full_disk_keeps_the_earlier_scan(tmp_path, monkeypatch, room):
    with opened(tmp_path, SCAN, {"config.yaml": "old"}, force=False) as journal:
        journal.add(0, Row("ok", omega_h2=0.125))
    before, written = {path: path.read_bytes() for path in tmp_path.iterdir()}, []

    def filling(descriptor):
        written.append(descriptor)
        if len(written) > room:
            raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(os, "fsync", filling)
    other = replace(SCAN, fingerprint="1")
    with pytest.raises(OSError, match="No space"), opened(tmp_path, other, {"config.yaml": "new"}, True):
        pass
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_force_names_the_figures_of_the_earlier_scan(tmp_path, caplog):
    (tmp_path / "ratio.png").touch()
    for force in False, True:
        with opened(tmp_path, SCAN, {}, force):
            assert ("ratio.png" in caplog.text) == force


def test_eight_at_once_each_get_a_folder_and_find_it_again(tmp_path):
    together = Barrier(8, timeout=60)

    def folder_of(name):
        together.wait()
        with opened_beside(tmp_path / "out", replace(SCAN, fingerprint=name), {"config.yaml": name}) as mine:
            together.wait()
            return mine.folder

    with ThreadPoolExecutor(8) as pool:
        places = list(pool.map(folder_of, "abcdefgh"))
        assert list(pool.map(folder_of, "abcdefgh")) == places
    assert [(place / "config.yaml").read_text() for place in places] == list("abcdefgh")


@pytest.mark.parametrize("text", ["=1+1", "\t@SUM(A1)", "+a, -b;=c", '-x "y,\r\n=z"'])
def test_a_message_is_one_cell_of_text(tmp_path, text):
    with opened(tmp_path, SCAN, {}, force=False) as journal:
        journal.add(0, Row("invalid", text))
        journal.add(1, Row("ok", omega_h2=0.25))
    table = np.genfromtxt(tmp_path / "scan.csv", names=True, delimiter=",")
    np.testing.assert_equal(table["omega_h2"], [np.nan, 0.25])
    for separator in ",;":
        with (tmp_path / "scan.csv").open(newline="") as file:
            cells = [cell.strip() for row in csv.reader(file, delimiter=separator) for cell in row]
        assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert load_scan(tmp_path)[1][0].message == text
