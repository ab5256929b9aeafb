# Every kind of key of format 1. Never edit the files in this folder: they stand for what users have kept.
format_version: 1
model:
  parameters:
    m: {unit: GeV}
    m_X: {unit: GeV, default: 3 * m}
    b: {unit: cm3/s, default: 1e-26 cm3/s}
    g: {range: [0.01, 1]}
  m_ref: m
  species:
    chi: {mass: m, states: 2, self_conjugate: false, kinetic_equilibrium: true, initial: equilibrium}
    X: {mass: m_X, initial: absent}
    phi: {mass: m - gap, initial: {Y: 1e-3, T: 50}}
    psi: {mass: 0, initial: {f: exp(-p / T)}}
    nu: {mass: 0, self_conjugate: false, bath: true}
  processes:
    - {reaction: chi chi~ <-> phi phi, M2: g^2}
    - {reaction: psi nu <-> psi nu, M2: -g^2 * t / m^2}
    - {reaction: chi chi~ <-> bath, sigma_v: b * v_lab^2 cm3/s}
    - {reaction: X <-> chi nu, width: 1e-20}
    - {reaction: phi <-> bath, width: 1e-6 eV}
parameters: {m: 0.1 TeV, gap: 500 MeV}
tune: {parameter: g, omega_h2: 0.11, against: phase-space, range: [0.1, 1]}
cosmology:
  dof: {file: dof.txt, columns: [T, g, skip, h]}
  backreaction: false
  T_initial: 1 TeV
solver: {method: conservative, accuracy: 1e-2, x_start: 5, x_end: 500, paper: {momenta: 101}}
output: {x: [100], snapshots: [10, 20]}
