"""The default method's speed in Python, beside a baseline in the same run."""

import logging
import os
import tempfile
import time
from functools import partial
from pathlib import Path

import baseline
import numpy as np
from commands import CONFIGS, many_species
from threadpoolctl import threadpool_limits
from timing import best, from_scratch, limited

import codecay
from codecay import api
from codecay.collisions.grid import Grid, bulk
from codecay.collisions.layout import Layout
from codecay.job import Job
from codecay.solvers import thermal
from codecay.solvers.network import Network
from codecay.storage.store import TableStore

HARD = Path(__file__).parents[1] / "hard"
POINT = {"lambda_AB": 1.32849}
PORTALS = {
    "singlet-scalar": {"lambda_hS": 2.6e-3},
    "dark-photon": {"epsilon": 1e-4},
    "millicharged": {"kappa": 2e-11},
}


def problem(config, overrides=None):
    job = Job(config, overrides)
    return api.problem(job, job.nominal, TableStore())


def one_point():
    run = partial(codecay.run, CONFIGS / "bench.yaml", set=POINT)
    result, seconds = run(), best(run, 10)
    begun = time.process_time()
    stated, Y = baseline.solve(result.yields)
    ours = codecay.run(CONFIGS / "bench.yaml", set=POINT | {"output.x": [5000]}).yields
    print(
        f"Baseline: {stated:.2f} s to integrate ({time.process_time() - begun:.1f} s with its tables); its "
        f"Y_A(5000) is {Y / ours['Y_A'][ours['x'] == 5000][0] - 1:+.1e} from ours"
    )
    print(f"One point: {seconds:.3f} s (target 0.08), {stated / seconds:.1f} times the baseline (target 10)")
    alone = best(partial(thermal.abundance, problem(CONFIGS / "bench.yaml", POINT)), 20)
    print(f"MB solution alone: {1e3 * alone:.1f} ms (target 10), {stated / alone:.0f} times")


def built_in_models():
    for name, coupling in PORTALS.items():
        seconds = min(from_scratch(CONFIGS / f"{name}.yaml", coupling)[0] for _ in range(2))
        print(f"{name}, a point with its tables: {seconds:.1f} s (target 3)")


def hard_sectors():
    for path in sorted(HARD.glob("*.yaml")):
        with limited(path.stem, 10):
            seconds, result = from_scratch(path)
            print(
                f"{path.stem}: {seconds:.2f} s (target {1.5 if path.stem == 'singlet-62' else 5}), "
                f"Omega h^2 = {result.omega_h2:.6g} +- {result.omega_h2_error:.2g}"
            )


def collision_sum():
    model = {"species": {"a": {"mass": 100}}, "processes": [{"reaction": "a a <-> a a", "M2": 1}]}
    network = Network(problem({"model": model}))
    (channel,) = network.channels
    for density in 2, 4, 8:
        grid = Grid(100.0, 6.0, [bulk(100.0, 0.2, density)], 0.2)
        layout = Layout(network.species, [grid], 0.2, [0.0], [0.0], 3)
        (term,) = channel.terms(layout, channel.directions)
        y, size = grid.volumes * np.exp(-grid.kinetic / 0.2), grid.size
        seconds = best(partial(term.change, layout.conditions, y, 0.2), 20, 20)
        dense = np.ones((size, size**2))
        plain = best(lambda y=y, dense=dense: y @ (y @ dense).reshape(y.size, y.size), 20, 5)
        print(f"Collision sum, {size} nodes: {1e3 * seconds:.3f} ms, {plain / seconds:.1f} times dense NumPy")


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
    for count in 2, 4, 8:
        config = many_species(count)
        seconds = best(partial(codecay.run, config), 2)
        print(f"{count} species, {len(config['model']['processes'])} processes: {seconds:.2f} s")


def main():
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        os.environ["CODECAY_CACHE"] = folder
        for part in one_point, collision_sum, against_accuracy, against_species, built_in_models:
            with limited(part.__name__, 90):
                part()
        hard_sectors()


if __name__ == "__main__":
    main()
