"""A tuned scan of 100 widths with one job and with two, and the memory of a scan over 1,000 points."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]


def start(folder, count, jobs, *options):
    """From an empty table store."""
    command = [sys.executable, "-m", "codecay", "scan", "configs/bench.yaml", "--quiet", "--out", folder]
    command += ["--vary", f"Gamma_B=log:1e-20:1e-14:{count}", "--jobs", str(jobs), *options]
    return psutil.Popen(command, cwd=ROOT, env=os.environ | {"CODECAY_CACHE": f"{folder}/tables"})


def finish(process):
    if status := process.wait():
        raise subprocess.CalledProcessError(status, "codecay scan")


def seconds(jobs):
    with tempfile.TemporaryDirectory() as folder:
        begun = time.perf_counter()
        finish(start(folder, 100, jobs))
        return time.perf_counter() - begun


def megabytes():
    """The scan's own process and its largest worker, by the number of points done."""
    sizes = {}
    with tempfile.TemporaryDirectory() as folder:
        process = start(folder, 1000, 2, "--set", "lambda_AB=1")
        while process.poll() is None:
            with suppress(FileNotFoundError, psutil.NoSuchProcess, ValueError):
                done = Path(folder, "journal.jsonl").read_bytes().count(b"\n")
                worker = max(child.memory_info().rss for child in process.children())
                sizes[done] = process.memory_info().rss / 1e6, worker / 1e6
            time.sleep(0.25)
        finish(process)
    return sizes


def main():
    one, two = seconds(1), seconds(2)
    print(f"Tuned scan of 100 widths: {one:.1f} s with one job, {two:.1f} s with two ({one / two:.2f} times)")
    sizes = megabytes()
    for wanted in 100, 500, 980:
        done = min(sizes, key=lambda done: abs(done - wanted))
        print(f"Memory after {done} points: scan {sizes[done][0]:.0f} MB, worker {sizes[done][1]:.0f} MB")


if __name__ == "__main__":
    main()
