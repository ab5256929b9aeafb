# A resonance carves a distribution that nothing smooths. From 400 comoving nodes; 800 change it by under
# 1e-6.
config:
  model:
    m_ref: 100
    species:
      S: {mass: 100}
    processes:
    - {reaction: S S <-> bath, sigma_v: 0.01 / ((s - 2 * 100^2) * ((s - 203^2)^2 + (203 * 0.05)^2)) GeV^-2}
  cosmology:
    dof: {g: 80, h: 80}
    backreaction: false
    T_initial: 12.5
  output:
    x: [25, 100, 1000]
expect:
- {file: yields.csv, column: Y_S, x: 25, value: 1.682067e-09, tolerance: 0.001}
- {file: yields.csv, column: Y_S, x: 100, value: 2.950356e-10, tolerance: 0.001}
- {file: yields.csv, column: Y_S, x: 1000, value: 2.857119e-10, tolerance: 0.001}
