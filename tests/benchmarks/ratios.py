"""This checkout's speed against an earlier build's, in turns on one core."""

import argparse
import json
import logging
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import networks
from deadline import OutOfTime, processor_limit

ROOT = Path(__file__).parents[2]
SLOW = "twenty-species", "benchmark-fine", "singlet-drag", "three-bosons", "vanishing-relic"
POINT = {"lambda_AB": 1.32849}
SINGLET = {
    "model": "singlet-scalar",
    "parameters": {"m_S": 57, "lambda_hS": 2.6e-3},
    "solver": {"method": "standard"},
}


def split_bath(count):
    """A WIMP that annihilates into so many bath species of near masses, and scatters on them."""
    return _split({"chi": {"mass": 100}}, [], "chi", 1, (0.004, 1e-9), count)


def split_higgs(count):
    """Likewise, the benchmark with its Higgs."""
    species = {"A": {"mass": 200, "self_conjugate": False}, "B": {"mass": 198}}
    processes = [
        {"reaction": text, "M2": POINT["lambda_AB"] ** 2} for text in ("A A~ <-> B B", "A B <-> A B")
    ]
    processes.append({"reaction": "B <-> bath", "width": 1e-18})
    return _split(species, processes, "B", 125.25, (1e-4, 1e-4), count)


def _split(species, processes, own, mass, strengths, count):
    baths = {f"f{k}": {"mass": mass * (1 + 0.02 * k), "bath": True} for k in range(count)}
    for name in baths:
        reactions = f"{own} {own} <-> {name} {name}", f"{own} {name} <-> {own} {name}"
        processes += [
            {"reaction": text, "M2": M2 / count} for text, M2 in zip(reactions, strengths, strict=True)
        ]
    return {"model": {"species": species | baths, "processes": processes}}


def serve():
    """In a process that imports one checkout: for each task, a line with its least seconds and its MB."""
    import codecay

    logging.disable(logging.WARNING)
    codecay.run(ROOT / "configs/bench.yaml", set=POINT)  # or the first task would pay for the imports
    for config, values, repeat, limit in map(json.loads, sys.stdin):
        times = []
        for _ in range(repeat):
            start = time.process_time()
            try:
                with processor_limit(limit):
                    codecay.run(config, set=values)
                times.append(time.process_time() - start)
            except (OutOfTime, codecay.SolverError):
                times.append(float("inf"))
        print(json.dumps([min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3]), flush=True)


class Checkout:
    def __init__(self, root, folder):
        own = {"PYTHONPATH": str(root), "CODECAY_CACHE": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": ""}
        self.options = {
            "env": os.environ | own | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            "cwd": folder,
        }
        folder.mkdir()
        self.server = subprocess.Popen(
            [sys.executable, Path(__file__).resolve(), "--serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            **self.options,
        )
        self.peak = 0.0  # MB, of all its runs so far

    def run(self, config, values=None, repeat=1, limit=30):
        """Processor seconds in Python; infinite if there is no result within the limit."""
        print(json.dumps([config, values, repeat, limit], default=str), file=self.server.stdin, flush=True)
        seconds, self.peak = json.loads(self.server.stdout.readline())
        return seconds

    def command(self, *words):
        line = [sys.executable, "-m", "codecay", *map(str, words)]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(line, check=True, capture_output=True, **self.options)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(both, count):
    def row(label, work, rounds=1):
        times = [[work(one) for one in both] for _ in range(rounds)]
        show(label, *map(min, zip(*times, strict=True)))

    def show(label, before, now):
        cells = ("no result" if seconds == float("inf") else f"{seconds:.3g} s" for seconds in (before, now))
        ratio = f"{before / now:.2f}" * (max(before, now) < float("inf"))
        print("{:44}{:>12}{:>12}{:>8}".format(label, *cells, ratio), flush=True)

    bench, (setting,) = ROOT / "configs/bench.yaml", (f"{key}={value}" for key, value in POINT.items())
    print(f"{'':44}{'before':>12}{'now':>12}{'ratio':>8}")
    row("A benchmark point", lambda one: one.run(bench, POINT, 4), 4)
    row("codecay run bench.yaml", lambda one: one.command("run", bench, "--out", "run", "--force"), 4)
    row(
        "The same at a fixed coupling",
        lambda one: one.command("run", bench, "--set", setting, "--out", "run", "--force"),
        4,
    )
    row("The singlet by method: standard", lambda one: one.run(SINGLET, repeat=4), 4)
    for (name, split), parts in product(
        {"A WIMP": split_bath, "The benchmark": split_higgs}.items(), (1, 24)
    ):
        row(f"{name}, its bath in {parts} parts", partial(Checkout.run, config=split(parts)), 3)
    if not count:
        return
    times = [[one.run(networks.sector(seed), limit=10) for one in both] for seed in range(count)]
    before, now = zip(*times, strict=True)
    show(f"The median of {count} networks", statistics.median(before), statistics.median(now))
    print(f"{'Those with no result in 10 s':44}{before.count(float('inf')):12}{now.count(float('inf')):12}")
    for name in SLOW[::-1]:
        row(name, lambda one, name=name: one.run(ROOT / f"tests/hard/regressions/{name}.yaml", limit=40))
    print(f"{'Peak memory, MB':44}{both[0].peak:12.0f}{both[1].peak:12.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", type=Path)
    parser.add_argument("--networks", type=int, default=100, help="0 leaves out the slow inputs too")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        roots = {"before": options.earlier.resolve(), "now": ROOT.resolve()}
        both = [Checkout(root, Path(folder) / name) for name, root in roots.items()]
        try:
            compare(both, options.networks)
        finally:
            for one in both:
                one.server.kill()
                one.server.wait()


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
