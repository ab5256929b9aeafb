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


def roughness(parameter, centre, step, points=13):
    """The largest departure of ln Omega from a smooth curve through close points, over the accuracy."""
    fixed = {"lambda_AB": 1.3} | ({"m_B": "0.99 * m_A"} if parameter == "m_A" else {})
    offsets = np.arange(points) - points // 2
    runs = [solve("bench", fixed | {parameter: centre * (1 + step) ** int(k)}, ACCURACY) for k in offsets]
    values = np.log([run["omega_h2"] for run in runs])
    return np.abs(values - np.polynomial.Polynomial.fit(offsets, values, 4)(offsets)).max() / ACCURACY


def summarise(rows):
    misses = np.array([row["miss"] for row in rows if "miss" in row])
    seconds = [row["seconds"] for row in rows]
    print(f"outcomes of {len(rows)} points: {dict(Counter(row['status'] for row in rows))}")
    print(f"outcomes ten times finer: {dict(Counter(row['finer']['status'] for row in rows))}")
    print(
        f"within the error bar: {(misses <= 1).sum()} of {len(misses)}; the worst is {misses.max():.2f} of it"
    )
    print("seconds: median {:.2f}, 95% {:.2f}, longest {:.1f}".format(*np.percentile(seconds, [50, 95, 100])))
    solved = sum(row["status"] == "ok" for row in rows) / len(rows)
    return solved >= 0.99 and (misses <= 1).mean() >= 0.95 and misses.max() <= 3 and max(seconds) <= 60


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=500, help="of the benchmark")
    parser.add_argument("--examples", type=int, default=105, help="around the other examples")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=None)
    parser.add_argument("--out", type=Path, default=Path("build/stress.jsonl"), help="a line for each point")
    options = parser.parse_args()
    points = [
        *benchmark_points(options.points, options.seed),
        *example_points(options.examples, options.seed),
    ]
    options.out.parent.mkdir(parents=True, exist_ok=True)
    rows = []
    with multiprocessing.get_context("spawn").Pool(options.jobs) as pool, options.out.open("w") as file:
        for row in pool.imap_unordered(compare, points):
            rows.append(row)
            print(json.dumps(row), file=file, flush=True)
    passed = summarise(rows)
    logging.disable(logging.WARNING)
    lines = {"m_A": (200, 0.02), "m_B": (198, 2e-4), "Gamma_B": (3e-18, 0.05), "lambda_AB": (1.3, 0.02)}
    for parameter, line in (lines | {"lambda_Bh": (0.01, 0.03)}).items():
        rough = roughness(parameter, *line)
        print(f"roughness in {parameter}: {rough:.2f} of the accuracy")
        passed &= rough <= 1
    raise SystemExit(not passed)


if __name__ == "__main__":
    main()
