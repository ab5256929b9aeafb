"""A seeded sweep of the parameter space: each point against a run ten times more accurate."""

import argparse
import json
import logging
import multiprocessing
import time
from collections import Counter
from pathlib import Path

import numpy as np

import codecay
from codecay.errors import SolverError

CONFIGS = Path(__file__).parents[2] / "configs"
ACCURACY = 1e-3
PAPER = {"m_A": 200, "m_B": 198, "Gamma_B": 3e-18, "lambda_AB": 1.3, "lambda_Bh": 0.01}
# Factors between the close points that test smoothness.
STEPS = {"m_A": 1.01, "m_B": 1.0002, "Gamma_B": 1.05, "lambda_AB": 1.02, "lambda_Bh": 1.02}
# Around each example: the parameters to vary, with their central value and the factor to either side.
EXAMPLES = {
    "wimp": {"m_chi": (100, 100), "a": (2e-26, 30)},
    "forbidden": {"m_S": (105, 1.18), "lambda": (1, 5)},
    "resonance": {"m_S": (59, 1.08), "lambda": (1e-3, 3)},
    "coscattering": {"m_chi": (10, 10), "delta": (0.15, 2), "y": (1e-5, 5), "kappa": (1e-7, 30)},
    "freeze-in": {"m_X": (500, 30), "m_chi": (1e-4, 100), "Gamma": (1e-16, 100)},
    "matter-domination": {"Gamma_B": (1e-18, 300), "lambda_AB": (0.1, 5)},
    "dark-pions": {"f_pi": (220, 2), "m_0": (96, 1.035), "m_eta": (115, 1.1), "Gamma_0": (1e-18, 100)},
}


def benchmark_points(count, seed=0):
    random = np.random.default_rng(seed)

    def draw(low, high, zero=0.0):
        return 0.0 if random.random() < zero else float(10 ** random.uniform(low, high))

    for _ in range(count):
        m_A = draw(0, 4)
        # A third of the points lie near degeneracy, where the paper's effect is.
        splitting = random.choice(
            [0, random.uniform(-0.05, 0.3), random.uniform(-0.01, 0.03)], p=[0.1, 0.6, 0.3]
        )
        yield (
            "bench",
            {
                "m_A": m_A,
                "m_B": m_A * (1 - float(splitting)),
                "Gamma_B": draw(-24, -10, zero=0.08),
                "lambda_AB": draw(-2, 1),
                "lambda_Bh": draw(-4, 0, zero=0.12),
            },
        )


def example_points(count, seed=0):
    random = np.random.default_rng(seed)
    for k in range(count):
        name = list(EXAMPLES)[k % len(EXAMPLES)]
        yield name, {key: mid * far ** random.uniform(-1, 1) for key, (mid, far) in EXAMPLES[name].items()}


def solve(name, values, accuracy):
    start = time.perf_counter()
    try:
        result = codecay.run(CONFIGS / f"{name}.yaml", set={**values, "solver.accuracy": accuracy})
        found = {"status": "ok", "omega_h2": result.omega_h2, "error": result.omega_h2_error}
    except SolverError as failure:
        found = {"status": failure.outcome, "message": str(failure)}
    return found | {"seconds": time.perf_counter() - start}


def compare(point):
    logging.disable(logging.WARNING)
    run, finer = solve(*point, ACCURACY), solve(*point, ACCURACY / 10)
    row = {"example": point[0], "set": point[1], **run, "finer": finer}
    if run["status"] == finer["status"] == "ok" and run["error"]:
        row["miss"] = abs(run["omega_h2"] - finer["omega_h2"]) / run["error"]
    return row


def lines(points, count):
    """Each parameter's, through the paper's point, `count` random ones, and one around each example."""
    random = [point for point in points if point[0] == "bench"][:count]
    examples = {name: values for name, values in points if name != "bench"}
    for name, values in ("bench", PAPER), *random, *examples.items():
        steps = STEPS if name == "bench" else {key: far**0.005 for key, (_, far) in EXAMPLES[name].items()}
        yield from ((name, values, key, step) for key, step in steps.items() if values[key])


def roughness(line, points=13):
    """The largest departure of ln Omega from a smooth curve through close points, over the accuracy."""
    logging.disable(logging.WARNING)
    name, values, parameter, step = line
    moved = ["m_A", "m_B"] if parameter == "m_A" else [parameter]  # at a fixed splitting
    offsets = np.arange(points) - points // 2
    runs = [solve(name, values | {key: values[key] * step**k for key in moved}, ACCURACY) for k in offsets]
    found = np.log([run.get("omega_h2", np.nan) for run in runs])
    rough = np.inf
    if np.isfinite(found).all():
        rough = np.abs(found - np.polynomial.Polynomial.fit(offsets, found, 4)(offsets)).max() / ACCURACY
    return {"example": name, "set": values, "along": parameter, "roughness": rough}


def summarise(rows, curves):
    """A result that could not be compared counts as a miss."""
    misses = np.array([row.get("miss", np.inf) for row in rows if row["status"] == "ok"])
    seconds, rough = [row["seconds"] for row in rows], [curve["roughness"] for curve in curves]
    print(f"outcomes of {len(rows)} points: {dict(Counter(row['status'] for row in rows))}")
    print(f"outcomes ten times finer: {dict(Counter(row['finer']['status'] for row in rows))}")
    print(f"within the error bar: {(misses <= 1).sum()} of {len(misses)}")
    print(f"difference over the error bar: median {np.median(misses):.2f}, worst {misses.max():.2f}")
    print("seconds: median {:.2f}, 95% {:.2f}, longest {:.1f}".format(*np.percentile(seconds, [50, 95, 100])))
    print(f"roughness of {len(rough)} lines: median {np.median(rough):.2f}, worst {max(rough):.2f}")
    honest = (misses <= 1).mean() >= 0.95 and misses.max() <= 3
    return len(misses) >= 0.99 * len(rows) and honest and max(seconds) <= 60 and max(rough) <= 1


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=500, help="of the benchmark")
    parser.add_argument("--examples", type=int, default=105, help="around the other examples")
    parser.add_argument("--lines", type=int, default=10, help="random points at which to test smoothness")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=None)
    parser.add_argument("--out", type=Path, default=Path("build/stress.jsonl"), help="a line for each point")
    options = parser.parse_args()
    points = [
        *benchmark_points(options.points, options.seed),
        *example_points(options.examples, options.seed),
    ]
    options.out.parent.mkdir(parents=True, exist_ok=True)
    rows, curves = [], []
    with multiprocessing.get_context("spawn").Pool(options.jobs) as pool, options.out.open("w") as file:
        for done, work, items in (rows, compare, points), (curves, roughness, lines(points, options.lines)):
            for row in pool.imap_unordered(work, items):
                done.append(row)
                print(json.dumps(row), file=file, flush=True)
    raise SystemExit(not summarise(rows, curves))


if __name__ == "__main__":
    main()
