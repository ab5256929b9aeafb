import csv
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

from codecay.cli import app

CONFIG = """
model: codecay
parameters: {m_A: 200, m_B: 198, Gamma_B: 1e-17, lambda_Bh: 1e-2, lambda_AB: 1}
solver: {method: thermal}
"""


class Desk:
    """A user's folder with point.yaml in it, and the processes started there."""

    def __init__(self):
        self.started = []

    def scan(self, *arguments, config="point.yaml", out="out"):
        return CliRunner().invoke(app, ["scan", config, *arguments, *(["--out", out] if out else [])])

    def start(self, *arguments, **environment):
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])} | environment
        log = Path(f"process-{len(self.started)}.log")
        with log.open("w") as file:
            command = [sys.executable, "-m", *arguments]
            process = psutil.Popen(
                command, env=environment, stdout=file, stderr=subprocess.STDOUT, start_new_session=True
            )
        process.log = log
        self.started.append(process)
        return process

    def table(self, out="out"):
        with Path(out, "scan.csv").open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def saved(self):
        with suppress(FileNotFoundError):
            return Path("out/journal.jsonl").read_text().splitlines()
        return []

    def wait_until(self, condition):
        deadline = time.monotonic() + 120  # only so that a fault does not hang the suite
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.005)


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CODECAY_CACHE", str(tmp_path / "tables"))
    Path("point.yaml").write_text(CONFIG)
    desk = Desk()
    yield desk
    for process in desk.started:
        with suppress(psutil.NoSuchProcess):
            process.kill()
        process.wait()
