# Freeze-in from pairs of a quantum gas, from T = 100 m down. Quadrature.
config:
  model:
    m_ref: 125
    species:
      chi: {mass: 0, statistics: bose, initial: absent}
      h: {mass: 125, bath: true, statistics: bose}
    processes:
    - {reaction: chi chi <-> h h, M2: 1.0e-22}
  cosmology:
    dof: {g: 100, h: 100}
    backreaction: false
    T_initial: 12500
  output:
    x: [50]
expect:
- {file: yields.csv, column: Y_chi, x: 50, value: 2.597708e-13, tolerance: 0.003}
