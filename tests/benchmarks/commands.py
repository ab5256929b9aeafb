"""The command line's time and memory, with any tuning and the snapshots: each example, and a large sector."""

import json
import tempfile
from pathlib import Path

from timing import command, limited

CONFIGS = Path(__file__).parents[2] / "configs"
LIMIT = 30  # seconds for one run
TARGETS = {"neutrinos": 10}  # seconds, where not 5


def many_species(count):
    """The benchmark with A split into real scalars of slightly different masses."""
    species = {f"A{k}": {"mass": 200 + 0.1 * k} for k in range(count - 1)}
    reactions = [text.format(name) for name in species for text in ("{0} {0} <-> B B", "{0} B <-> {0} B")]
    processes = [{"reaction": reaction, "M2": 1.7} for reaction in reactions]
    processes += [
        {"reaction": "B B <-> B B", "M2": 0.01},
        {"reaction": "B B <-> bath", "sigma_v": "1e-29 cm3/s"},
        {"reaction": "B <-> bath", "width": 1e-18},
    ]
    return {"model": {"species": species | {"B": {"mass": 198}}, "processes": processes}}


def main():
    with tempfile.TemporaryDirectory() as name:
        folder, bench = Path(name), CONFIGS / "bench.yaml"

        def run(config, label, target):
            words = "run", config, "--out", folder / "run", "--force"
            with limited(f"run {label}", LIMIT):
                seconds, memory = command(*words, cache=folder / config.stem, limit=LIMIT)
                print(f"run {label}: {seconds:.1f} s, {memory:.0f} MB (target {target})", flush=True)

        for words in ["--help"], ["check", bench]:
            print(f"{words[0]}: {min(command(*words, cache=folder)[0] for _ in range(3)):.2f} s (target 0.4)")
        run(bench, "bench, empty cache", "2 s, 300 MB")
        run(bench, "bench, tables at hand", "1 s, 300 MB")
        for config in sorted(CONFIGS.glob("*.yaml")):
            if config != bench and not config.stem.startswith("paper-scheme"):
                run(config, f"{config.stem}, empty cache", f"{TARGETS.get(config.stem, 5)} s, 500 MB")
        (folder / "large.json").write_text(json.dumps(many_species(20)))
        run(folder / "large.json", "of 20 species and 41 processes", "10 s, 600 MB")


if __name__ == "__main__":
    main()
