"""Seeded, physically sensible dark sectors, in families from the literature.

`python tests/benchmarks/sectors.py FAMILY SEED > sector.json` writes one that `codecay run` takes.

Couplings aim within a decade or two of the observed abundance. A parameter named m_* or W_* is in GeV.
"""

import json
import math
import random
import sys

M_PLANCK = 1.22089e19
THERMAL = 2e-9  # the thermal cross section, in GeV^-2


def _log(r, low, high):
    return math.exp(r.uniform(math.log(low), math.log(high)))


def _hubble(T):
    return 1.66 * math.sqrt(80 if T > 0.2 else 10.75) * T * T / M_PLANCK


def _quartic(r, m, boost=1.0):
    """A contact coupling with about `boost` times the thermal cross section."""
    return min(3.0, math.sqrt(32 * math.pi * m * m * THERMAL * boost * _log(r, 0.1, 30)))


def _two(reaction, M2):
    return {"reaction": reaction, "M2": M2}


def _decay(reaction, width):
    return {"reaction": reaction, "width": width}


def _annihilation(reaction, coupling, mass, wave=""):
    return {"reaction": reaction, "sigma_v": f"{coupling}^2{wave} / (32 * pi * {mass}^2) GeV^-2"}


def _config(species, processes, parameters, m_ref):
    parameters = {k: float(f"{v:.6g}") for k, v in parameters.items()}
    declared = {k: {"unit": "GeV"} for k in parameters if k[:2] in ("m_", "W_")}
    model = {"parameters": declared, "m_ref": m_ref, "species": species, "processes": processes}
    return {"model": model, "parameters": parameters}


def _lifetime(r, m, low, high):
    """Width over mass: `low` to `high` times H(T = m), but gone by T = 3 MeV."""
    return max(_hubble(m) * _log(r, low, high), _hubble(3e-3)) / m


def secluded(r):
    """Annihilation to an unstable mediator, and co-decay."""
    m = _log(r, 0.03, 1e4)
    ratio = r.choice([_log(r, 0.02, 0.8), 1 - _log(r, 3e-3, 0.2)])
    real = r.random() < 0.5
    bar = "chi" if real else "chi~"
    p = {"m_chi": m, "m_phi": m * ratio, "g": _quartic(r, m), "b_phi": _lifetime(r, m * ratio, 1e-3, 1e5)}
    processes = [
        _two(f"chi {bar} <-> phi phi", "g^2"),
        _two("chi phi <-> chi phi", "g^2"),
        _decay("phi <-> bath", "b_phi * m_phi"),
    ]
    if r.random() < 0.5:
        p["k"] = _log(r, 1e-3, 1)
        processes.append(_two("phi phi <-> phi phi", "k^2"))
    species = {"chi": {"mass": "m_chi", "self_conjugate": real}, "phi": {"mass": "m_phi"}}
    return _config(species, processes, p, "m_chi")


def _semi(r, elastic):
    m = _log(r, 0.03, 1e4)
    p = {"m_chi": m, "m_phi": m * r.choice([_log(r, 0.01, 0.5), r.uniform(0.5, 0.98)]), "k": _quartic(r, m)}
    species = {"chi": {"mass": "m_chi", "self_conjugate": False}, "phi": {"mass": "m_phi", "bath": True}}
    processes = [_two("chi chi <-> chi~ phi", "k^2")]
    if elastic:
        which = r.choice(["bath", "self", "both"])
        if which != "self":
            p["g"] = p["k"] * _log(r, 1e-3, 0.5)
            processes += [_two("chi phi <-> chi phi", "g^2"), _two("chi chi~ <-> phi phi", "g^2")]
        if which != "bath":
            p["e"] = _log(r, 1e-3, 1)
            processes += [_two("chi chi <-> chi chi", "e^2"), _two("chi chi~ <-> chi chi~", "e^2")]
    return _config(species, processes, p, "m_chi")


def semi_elastic(r):
    """Semi-annihilation with elastic scattering."""
    return _semi(r, True)


def semi_alone(r):
    """Semi-annihilation with nothing elastic."""
    return _semi(r, False)


def inverse_decay(r):
    """Freeze-out by inverse decays."""
    m = _log(r, 0.1, 3e3)
    split = _log(r, 0.05, 0.8)
    p = {
        "m_chi": m,
        "m_psi": m * (1 + split),
        "a": _quartic(r, m, 1e3),
        "b_psi": _hubble(m) / m * _log(r, 1, 1e4),
    }
    species = {
        "chi": {"mass": "m_chi"},
        "psi": {"mass": "m_psi", "kinetic_equilibrium": True},
        "gam": {"mass": 0, "bath": True},
    }
    processes = [_decay("psi <-> chi gam", "b_psi * m_psi"), _annihilation("psi psi <-> bath", "a", "m_psi")]
    if r.random() < 0.5:
        p["k"] = math.sqrt(m / M_PLANCK) * _log(r, 10, 1e4)
        processes.append(_two("chi gam <-> chi gam", "k^2"))
    return _config(species, processes, p, "m_chi")


def threshold_decay(r):
    """A mediator just above twice the dark matter's mass."""
    m = _log(r, 0.03, 3e3)
    p = {"m_chi": m, "m_phi": 2 * m * (1 + _log(r, 1e-3, 0.1)), "y": _log(r, 1e-7, 1e-2)}
    p["b_phi"] = _lifetime(r, 2 * m, 1e2, 1e7)
    species = {"chi": {"mass": "m_chi"}, "phi": {"mass": "m_phi"}}
    processes = [
        _decay("phi <-> chi chi", "y^2 * m_phi * sqrt(1 - 4 * m_chi^2 / m_phi^2) / (32 * pi)"),
        _decay("phi <-> bath", "b_phi * m_phi"),
    ]
    if r.random() < 0.6:
        p["e"] = _log(r, 1e-4, 0.3)
        processes.append(_two("chi chi <-> chi chi", "e^2"))
    return _config(species, processes, p, "m_chi")


def coscattering(r):
    """Freeze-out of a conversion on the plasma."""
    m = _log(r, 0.03, 3e3)
    y = math.sqrt(m / M_PLANCK) * _log(r, 1e3, 1e5)
    p = {"m_chi": m, "m_psi": m * (1 + _log(r, 0.02, 0.3)), "y": y, "a": _quartic(r, m, 1e3)}
    p["k"] = y * _log(r, 1e-3, 1)
    species = {"chi": {"mass": "m_chi"}, "psi": {"mass": "m_psi"}, "phi": {"mass": 0, "bath": True}}
    processes = [
        _two("chi phi <-> psi phi", "y^2"),
        _two("chi phi <-> chi phi", "k^2"),
        _annihilation("psi psi <-> bath", "a", "m_psi"),
    ]
    if r.random() < 0.5:
        species["psi"]["kinetic_equilibrium"] = True
    else:
        processes.append(_two("psi phi <-> psi phi", "a^2"))
    if r.random() < 0.5:
        p["m_phi"] = m * _log(r, 0.01, 0.3)
        species["phi"]["mass"] = "m_phi"
    return _config(species, processes, p, "m_chi")


def forbidden(r):
    """Annihilation to a heavier pair."""
    m = _log(r, 3e-3, 300)
    split = _log(r, 0.01, 0.5)
    p = {"m_chi": m, "m_phi": m * (1 + split), "g": _quartic(r, m, math.exp(40 * split))}
    species = {
        "chi": {"mass": "m_chi", "self_conjugate": False},
        "phi": {"mass": "m_phi", "states": r.choice([1, 3])},
    }
    processes = [_two("chi chi~ <-> phi phi", "g^2"), _two("chi phi <-> chi phi", "g^2")]
    if r.random() < 0.4:
        species["phi"]["bath"] = True
    else:
        p["b_phi"] = _lifetime(r, m, 1, 1e8)
        processes.append(_decay("phi <-> bath", "b_phi * m_phi"))
    return _config(species, processes, p, "m_chi")


def resonance(r):
    """A Breit-Wigner between tracked species."""
    m = _log(r, 0.1, 3e3)
    m_R = 2 * m * (1 + r.choice([1, 1, 1, -1]) * _log(r, 3e-3, 0.15))
    narrow = _log(r, 1e-5, 1e-2)
    p = {"m_chi": m, "m_phi": m * r.uniform(0.2, 0.9), "m_R": m_R, "W_R": m_R * narrow}
    p["g"] = min(_quartic(r, m, 0.1 * narrow), 8 * math.pi * narrow)  # the partial widths fit within W_R
    p["k"] = _quartic(r, m, 1e-2)
    p["b_phi"] = _lifetime(r, p["m_phi"], 1, 1e5)
    species = {"chi": {"mass": "m_chi"}, "phi": {"mass": "m_phi"}}
    processes = [
        _two("chi chi <-> phi phi", "g^2 * m_R^4 / ((s - m_R^2)^2 + (m_R * W_R)^2)"),
        _two("chi phi <-> chi phi", "k^2"),
        _decay("phi <-> bath", "b_phi * m_phi"),
    ]
    return _config(species, processes, p, "m_chi")


def light_mediator(r):
    """Scattering through a light t-channel mediator."""
    m = _log(r, 0.1, 1e4)
    p = {"m_chi": m, "m_V": max(1e-3, m * _log(r, 1e-4, 0.1)), "a": _quartic(r, m), "g": _log(r, 1e-7, 1e-3)}
    species = {
        "chi": {"mass": "m_chi", "self_conjugate": False},
        "nu": {"mass": 0, "self_conjugate": False, "bath": True},
    }
    processes = [
        _annihilation("chi chi~ <-> bath", "a", "m_chi", r.choice(["", " * v_lab^2"])),
        _two("chi nu <-> chi nu", "g^2 * (s - u)^2 / (t - m_V^2)^2"),
    ]
    if r.random() < 0.5:
        p["e"] = p["a"] * _log(r, 0.01, 0.3)
        processes.append(_two("chi chi~ <-> chi chi~", "e^2 * (s - u)^2 / (t - m_V^2)^2"))
    return _config(species, processes, p, "m_chi")


def freeze_in(r):
    """Freeze-in by decay, by scattering, or through a mediator."""
    m = _log(r, 0.1, 1e4)
    kind = r.choice(["decay", "scattering", "sequential", "sequential"])
    p = {"m_X": m, "m_chi": max(1e-3, m * _log(r, 1e-4, 0.3))}
    species = {"chi": {"mass": "m_chi", "initial": "absent"}, "X": {"mass": "m_X", "bath": True}}
    if kind == "decay":
        p["y"] = 1e-11 * math.sqrt(m / p["m_chi"]) * _log(r, 0.1, 3)
        processes = [_decay("X <-> chi chi", "y^2 * m_X / (32 * pi)")]
    elif kind == "scattering":
        p["y"] = 1e-10 * math.sqrt(m / p["m_chi"]) * _log(r, 0.1, 3)
        processes = [_two("X X <-> chi chi", "y^2")]
    else:
        p["m_phi"] = p["m_chi"] * r.choice([_log(r, 0.1, 0.9), _log(r, 1.1, 1.9)])
        p["y"] = math.sqrt(m / M_PLANCK) * _log(r, 0.01, 10)
        p["g"] = _log(r, 1e-9, 1e-4)
        p["b_phi"] = _lifetime(r, p["m_phi"], 1e-3, 1)
        species["phi"] = {"mass": "m_phi", "initial": "absent"}
        processes = [
            _two("X X <-> phi phi", "y^2"),
            _two("phi phi <-> chi chi", "g^2"),
            _two("chi phi <-> chi phi", "g^2"),
            _decay("phi <-> bath", "b_phi * m_phi"),
        ]
    return _config(species, processes, p, "m_X")


def superwimp(r):
    """The late decay of a parent that has frozen out."""
    m = _log(r, 10, 1e4)
    p = {"m_P": m, "m_chi": m * r.choice([_log(r, 1e-4, 0.5), 1 - _log(r, 0.01, 0.5)]), "a": _quartic(r, m)}
    p["b_P"] = _hubble(_log(r, 3e-5, m / 100)) / m
    species = {
        "chi": {"mass": "m_chi", "states": 2, "initial": "absent"},
        "P": {"mass": "m_P", "states": 2},
        "gam": {"mass": 0, "states": 2, "bath": True},
    }
    processes = [_annihilation("P P <-> bath", "a", "m_P"), _decay("P <-> chi gam", "b_P * m_P")]
    if r.random() < 0.5:
        species["P"]["kinetic_equilibrium"] = True
    else:
        processes.append(_two("P gam <-> P gam", "a^2 * t^2 / m_P^4"))
    return _config(species, processes, p, "m_P")


def chain(r):
    """Three or four species in a cascade."""
    n = r.choice([3, 4])
    m = _log(r, 1, 1e4)
    masses = [m]
    for _ in range(n - 1):
        masses.append(masses[-1] * r.choice([r.uniform(0.25, 0.48), r.uniform(0.55, 0.97)]))
    p = {f"m_{i}": mass for i, mass in enumerate(masses)}
    species = {f"S{i}": {"mass": f"m_{i}"} for i in range(n)}
    processes = []
    for i in range(n - 1):
        a, b = f"S{i}", f"S{i + 1}"
        p[f"g{i}"] = _quartic(r, masses[i], 3)
        processes += [_two(f"{a} {a} <-> {b} {b}", f"g{i}^2"), _two(f"{a} {b} <-> {a} {b}", f"g{i}^2")]
        if i and masses[i] > 2 * masses[i + 1]:
            p[f"b_{i}"] = _lifetime(r, masses[i], 1e-2, 1e4)
            processes.append(_decay(f"{a} <-> {b} {b}", f"b_{i} * m_{i}"))
    p["b_last"] = _lifetime(r, masses[-1], 1e-2, 1e5)
    processes.append(_decay(f"S{n - 1} <-> bath", f"b_last * m_{n - 1}"))
    return _config(species, processes, p, "m_0")


def _drag(r, p, name, mass, early=3):
    """A contact drag, which falls below the expansion rate somewhere from x = `early` on."""
    T = p[mass] / _log(r, early, 1e3)
    p["d"] = _hubble(T) * p[mass] ** 5 / T**6
    return {"reaction": f"{name} bath <-> {name} bath", "drag": f"d * T^6 / {mass}^5"}


def quantum(r):
    """Bosons and fermions: freeze-in, a hot relic, or annihilation to a light mediator."""
    m = _log(r, 0.1, 1e4)
    kind, statistics = r.choice(["decay", "hot", "secluded"]), r.choice(["bose", "fermi"])
    chi = {"mass": "m_chi", "statistics": statistics}
    if kind == "decay":
        p = {"m_X": m, "m_chi": m * _log(r, 1e-5, 0.3), "b_X": _hubble(m) / m * _log(r, 1e-8, 1)}
        species = {
            "chi": chi | {"initial": "absent"},
            "X": {"mass": "m_X", "bath": True, "statistics": "bose"},
            "f": {"mass": 0, "bath": True, "statistics": statistics},
        }
        return _config(species, [_decay("X <-> chi f", "b_X * m_X")], p, "m_X")
    if kind == "hot":
        p = {"m_X": m, "m_chi": _log(r, 1e-8, 1e-6), "y": math.sqrt(m / M_PLANCK) * _log(r, 30, 3e3)}
        species = {
            "chi": chi | {"initial": r.choice(["absent", "equilibrium"])},
            "X": {"mass": "m_X", "bath": True, "statistics": r.choice(["bose", "fermi"])},
        }
        return _config(species, [_two("chi chi <-> X X", "y^2"), _two("chi X <-> chi X", "y^2")], p, "m_X")
    p = {"m_chi": m, "m_phi": m * _log(r, 0.02, 0.9), "g": _quartic(r, m)}
    p["b_phi"] = _lifetime(r, p["m_phi"], 1, 1e5)
    processes = [
        _two("chi chi <-> phi phi", "g^2"),
        _two("chi phi <-> chi phi", "g^2"),
        _decay("phi <-> bath", "b_phi * m_phi"),
    ]
    return _config({"chi": chi, "phi": {"mass": "m_phi", "statistics": "bose"}}, processes, p, "m_chi")


def three_to_two(r):
    """A SIMP, an ELDER, or a cannibal that is colder than the plasma."""
    m = _log(r, 0.01, 1)
    kind = r.choice(["simp", "elder", "cannibal"])
    p = {"m_S": m, "k": _log(r, 0.1, 10), "y": _log(r, 3, 300)}
    species = {"S": {"mass": "m_S", "kinetic_equilibrium": kind == "simp"}}
    shape = r.choice(["", " * s / (9 * m_S^2)"])
    processes = [_two("S S S <-> S S", f"y^2 / m_S^2{shape}"), _two("S S <-> S S", "k^2")]
    T_initial = m / 3
    if kind == "elder":
        processes.append(_drag(r, p, "S", "m_S", early=8))
    elif kind == "cannibal":
        p["xi"], p["k"] = _log(r, 0.01, 0.1), _log(r, 0.01, 1)
        p["y"], T_initial = p["k"] ** 1.5, m / p["xi"]
        species["S"]["initial"] = {"f": "exp(-sqrt(p^2 + m_S^2) / (xi * T))"}
    return _config(species, processes, p, "m_S") | {"cosmology": {"T_initial": T_initial}}


def three_body(r):
    """A three-body decay, of a particle in the plasma or of a coannihilating partner."""
    m = _log(r, 0.1, 3e3)
    decay = _decay("P <-> chi f f~", "b_P * m_P") | r.choice([{}, {"shape": "s23 * (m_P^2 - s23)"}])
    species = {
        "chi": {"mass": "m_chi"},
        "P": {"mass": "m_P"},
        "f": {"mass": 0, "self_conjugate": False, "bath": True},
    }
    if r.random() < 0.4:
        p = {"m_P": m, "m_chi": m * _log(r, 1e-4, 0.8)}
        p["b_P"] = _hubble(m) / m * 1e-7 / p["m_chi"] * _log(r, 0.03, 30)
        species["chi"]["initial"], species["P"]["bath"] = "absent", True
        return _config(species, [decay], p, "m_P")
    p = {"m_chi": m, "m_P": m * (1 + _log(r, 0.02, 0.4)), "a": _quartic(r, m, 30)}
    p["b_P"] = _lifetime(r, m, 1e-4, 1e3)
    species["P"]["kinetic_equilibrium"] = True
    processes = [decay, _annihilation("chi P <-> bath", "a", "m_P")]
    if r.random() < 0.5:
        processes.append(_drag(r, p, "chi", "m_chi"))
    return _config(species, processes, p, "m_chi")


def asymmetric(r):
    """An excess of particles, which annihilate to the plasma or to an unstable mediator."""
    m = _log(r, 0.1, 1e3)
    p = {"m_chi": m, "eta": 4e-10 / m * _log(r, 0.01, 3), "g": _quartic(r, m, 5)}
    species = {"chi": {"mass": "m_chi", "self_conjugate": False, "asymmetry": "eta"}}
    if r.random() < 0.5:
        processes = [_annihilation("chi chi~ <-> bath", "g", "m_chi"), _drag(r, p, "chi", "m_chi")]
    else:
        p["m_phi"] = m * r.uniform(0.1, 0.95)
        p["b_phi"] = _lifetime(r, p["m_phi"], 1e-2, 1e5)
        species["phi"] = {"mass": "m_phi"}
        processes = [
            _two("chi chi~ <-> phi phi", "g^2"),
            _two("chi phi <-> chi phi", "g^2"),
            _decay("phi <-> bath", "b_phi * m_phi"),
        ]
    return _config(species, processes, p, "m_chi")


def dragged(r):
    """Kinetic decoupling from a drag, around a freeze-out that depends on the velocity."""
    m = _log(r, 0.1, 1e4)
    p = {"m_chi": m, "a": _quartic(r, m)}
    wave = r.choice([" * 10 * v_lab^2", " * m_R^2 * W_R * m_chi / ((s - m_R^2)^2 + (m_R * W_R)^2)"])
    if "m_R" in wave:
        p["m_R"] = 2 * m * (1 + _log(r, 3e-3, 0.15))
        p["W_R"] = p["m_R"] * _log(r, 1e-5, 1e-2)
    processes = [_annihilation("chi chi <-> bath", "a", "m_chi", wave), _drag(r, p, "chi", "m_chi")]
    return _config({"chi": {"mass": "m_chi"}}, processes, p, "m_chi")


# Classical statistics and two bodies a side; and all that goes beyond them.
PLAIN = [
    secluded, semi_elastic, semi_alone, inverse_decay, threshold_decay, coscattering,
    forbidden, resonance, light_mediator, freeze_in, superwimp, chain,
]  # fmt: skip
EXTENDED = [quantum, three_to_two, three_body, asymmetric, dragged]
FAMILIES = {family.__name__: family for family in PLAIN + EXTENDED}


def sector(family, seed):
    """The same name and seed always give the same configuration."""
    return FAMILIES[family](random.Random(seed))


def draws(families, count, first=0):
    """Names and seeds: consecutive seeds, which take the families in turn."""
    return [(families[seed % len(families)].__name__, seed) for seed in range(first, first + count)]


if __name__ == "__main__":
    print(json.dumps(sector(sys.argv[1], int(sys.argv[2])), indent=1))
