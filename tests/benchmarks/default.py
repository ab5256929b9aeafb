"""The default method's speed, beside a baseline in the same run: the figures of docs/performance.md."""

import logging
import os
import resource
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import baseline
import numpy as np
from codecay.solvers.conservative.grid import Cluster, Grid
from codecay.solvers.conservative.passage import equations
from codecay.solvers.conservative.terms import Layout, term
from threadpoolctl import threadpool_limits

import codecay
from codecay import api
from codecay.job import Job
from codecay.solvers import thermal
from codecay.solvers.network import Network
from codecay.tables.store import TableStore

CONFIGS = Path(__file__).parents[2] / "configs"
POINT = {"lambda_AB": 1.32849}
EXAMPLES = ["wimp", "forbidden", "resonance", "coscattering", "freeze-in", "matter-domination", "dark-pions"]
PORTALS = {
    "singlet-scalar": {"lambda_hS": 2.6e-3},
    "dark-photon": {"epsilon": 1e-4},
    "millicharged": {"kappa": 2e-11},
}


def best(work, repeat=5, number=1):
    return min(timeit.repeat(work, number=number, repeat=repeat)) / number


def problem(config, overrides=None):
    job = Job(config, overrides)
    return api.problem(job, job.nominal, TableStore())


def one_point():
    run = partial(codecay.run, CONFIGS / "bench.yaml", set=POINT)
    result, seconds = run(), best(run, 10)
    begun = time.perf_counter()
    stated, Y = baseline.solve(result.yields)
    ours = codecay.run(CONFIGS / "bench.yaml", set=POINT | {"output.x": [5000]}).yields
    print(
        f"Baseline: {stated:.2f} s to integrate ({time.perf_counter() - begun:.1f} s with its tables); its "
        f"Y_A(5000) is {Y / ours['Y_A'][ours['x'] == 5000][0] - 1:+.1e} from ours"
    )
    print(f"One point: {seconds:.3f} s, {stated / seconds:.1f} times the baseline's speed (target 30)")
    alone = best(partial(thermal.abundance, problem(CONFIGS / "bench.yaml", POINT)), 20)
    print(f"MB solution alone: {1e3 * alone:.1f} ms (target 10), {stated / alone:.0f} times")


def built_in_models():
    for name, coupling in PORTALS.items():
        for what, given in ("a point", coupling), ("tuned", {}):
            job = Job(CONFIGS / f"{name}.yaml", given)
            seconds = best(lambda job=job: api.solve(job, TableStore(memory_only=True)), 2)
            print(f"{name}, {what}, with its tables: {seconds:.1f} s" + " (target 3)" * bool(given))


def commands():
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as in any installed copy
    with tempfile.TemporaryDirectory() as folder:

        def command(*words, cache="kept"):
            cache = tempfile.mkdtemp(dir=folder) if cache == "empty" else f"{folder}/tables"
            line = [sys.executable, "-m", "codecay", *map(str, words)]
            subprocess.run(line, check=True, capture_output=True, env=environment | {"CODECAY_CACHE": cache})

        def run(name, **options):
            command("run", CONFIGS / f"{name}.yaml", "--out", f"{folder}/run", "--force", **options)

        print(f"run bench.yaml, empty cache: {best(partial(run, 'bench', cache='empty')):.2f} s (target 2)")
        print(f"run bench.yaml, tables at hand: {best(partial(run, 'bench')):.2f} s (target 1)")
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3
        print(f"  peak memory: {peak:.0f} MB (target 300)")
        print(f"--help: {best(partial(command, '--help')):.2f} s (target 0.4)")
        print(f"check: {best(partial(command, 'check', CONFIGS / 'bench.yaml')):.2f} s (target 0.4)")
        for name in EXAMPLES:
            seconds = best(partial(run, name, cache="empty"), 1)
            print(f"run {name}.yaml, empty cache: {seconds:.1f} s (target 10)")


def self_scattering(nodes):
    model = {"species": {"a": {"mass": 100}}, "processes": [{"reaction": "a a <-> a a", "M2": 1}]}
    network = Network(problem({"model": model}))
    grid = Grid(100.0, 6.0, [Cluster(0.0, 1.5, 1.5 * np.arcsinh(4) / (nodes - 0.5))])
    return Layout(network, [grid], 1.0, 8, 8, 3), grid.volumes * np.exp(-grid.kinetic)


def collision_sum():
    layout, y = self_scattering(96)
    one = term(layout, layout.network.directions[0])
    seconds = best(partial(one.evaluate, y, y, 1.0), 20, 20)
    dense = np.ones((96, 96 * 96))
    plain = best(lambda: y @ (y @ dense).reshape(96, 96), 20, 5)
    # The sum reads each entry once, so its limit is the speed at which BLAS reads as many.
    stream = np.ones(one.entries)
    limit = best(partial(np.dot, stream, stream), 20, 20)
    print(
        f"Collision sum, 96 nodes: {1e3 * seconds:.3f} ms (target 0.15), {plain / seconds:.1f} times dense "
        f"NumPy's speed; {8e-9 * one.entries / seconds:.0f} GB/s, {limit / seconds:.0%} of the memory limit"
    )
    layout, y = self_scattering(48)
    state, times = np.append(y * 1e-20, 1.0), {}
    for count in 4, 8, 16, 32:
        terms = [term(layout, layout.network.directions[0]) for _ in range(count)]
        system = equations(layout, terms, state, np.ones(1))
        times[count] = best(partial(system.evaluate, 0.0, state, state), 20, 10) / count
    print("Time a process, 48 nodes:", ", ".join(f"{1e6 * t:.1f} us of {n}" for n, t in times.items()))


def against_accuracy():
    def run(accuracy):
        return codecay.run(CONFIGS / "bench.yaml", set=POINT | {"solver.accuracy": accuracy})

    truth = run(1e-6).omega_h2
    for accuracy in 1e-2, 1e-3, 1e-4, 1e-5:
        result, seconds = run(accuracy), best(partial(run, accuracy), 2)
        print(
            f"accuracy {accuracy:.0e}: {seconds:.2f} s, error bar {result.omega_h2_error / truth:.1e}, "
            f"true error {abs(result.omega_h2 / truth - 1):.1e}"
        )


def against_species():
    """The benchmark with A split into real scalars of slightly different masses."""
    for count in 2, 3, 4, 6, 8:
        species = {f"A{k}": {"mass": 200 + 0.1 * k} for k in range(count - 1)}
        reactions = [text.format(name) for name in species for text in ("{0} {0} <-> B B", "{0} B <-> {0} B")]
        processes = [{"reaction": reaction, "M2": 1.7} for reaction in reactions]
        processes += [
            {"reaction": "B B <-> bath", "sigma_v": "1e-29 cm3/s"},
            {"reaction": "B <-> bath", "width": 1e-18},
        ]
        model = {"species": species | {"B": {"mass": 198}}, "processes": processes}
        seconds = best(partial(codecay.run, {"model": model}), 2)
        print(f"{count} species, {len(processes)} processes: {seconds:.2f} s")


def main():
    logging.disable(logging.WARNING)
    commands()
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        os.environ["CODECAY_CACHE"] = folder
        for part in one_point, built_in_models, collision_sum, against_accuracy, against_species:
            part()


if __name__ == "__main__":
    main()
