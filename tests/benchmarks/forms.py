"""What it costs to write a rate in another form, against the plain form of the same model."""

import logging
import tempfile
from pathlib import Path

import numpy as np
from timing import from_scratch, limited

POLE = "1e-3 / ((s - M^2)^2 + (M * G)^2)"
MULTIPLIED_OUT = "1e-3 / (s^2 - 2 * M^2 * s + M^4 + G^2 * M^2)"
ELASTIC = {"reaction": "chi f <-> chi f", "M2": "-1e-9 * t"}
DRAG = {"reaction": "chi bath <-> chi bath", "drag": "20 * 1e-9 * T^6 / (pi^3 * m^3)"}  # its limit at T << m


def annihilation(sigma_v, **keys):
    return {"reaction": "chi chi <-> bath", "sigma_v": f"{sigma_v} GeV^-2", **keys}


def measure(processes, parameters=None, **sections):
    """The best of three, at masses a little apart so that no run finds what the last one has cached."""
    species = {"chi": {"mass": "m"}} | ({"f": {"mass": 0, "bath": True}} if ELASTIC in processes else {})
    model = {"species": species, "processes": processes, **sections}
    runs = [
        from_scratch({"model": model, "parameters": {"m": m, **(parameters or {})}})
        for m in (100, 100.1, 100.2)
    ]
    return min(seconds for seconds, _ in runs), runs[0][1].omega_h2


def report(name, plain, *model, target="2 times", **sections):
    with limited(name, 15):
        seconds, omega_h2 = measure(*model, **sections)
        print(
            f"{name}: {seconds:.2f} s, {seconds / plain[0]:.2f} times the plain form's {plain[0]:.2f} s "
            f"(target {target}); Omega is {omega_h2 / plain[1]:.5f} of it",
            flush=True,
        )


def main():
    logging.disable(logging.WARNING)
    pole = {"M": 220, "G": 2}
    plain = measure([annihilation(POLE), ELASTIC], pole)
    report("Multiplied out", plain, [annihilation(MULTIPLIED_OUT), ELASTIC], pole)
    with tempfile.TemporaryDirectory() as folder:
        E, file = np.geomspace(199, 1e7, 20_000), Path(folder) / "pole.dat"
        np.savetxt(file, np.c_[E, 1e-3 / ((E**2 - pole["M"] ** 2) ** 2 + (pole["M"] * pole["G"]) ** 2)])
        tables = {"pole": {"file": file, "interpolate": "log"}}
        report("Table", plain, [annihilation("pole(sqrt(s))"), ELASTIC], tables=tables)
    report("Drag", plain, [annihilation(POLE), DRAG], pole)
    plain = measure([annihilation(2e-9), ELASTIC])
    for name, mediator, target in ("Coulomb", 0, "2 times"), ("Yukawa", 1, "1 s more"):
        enhanced = annihilation(2e-9, sommerfeld={"alpha": 0.03, "mediator": mediator})
        report(f"Sommerfeld factor, {name}", plain, [enhanced, ELASTIC], target=target)


if __name__ == "__main__":
    main()
