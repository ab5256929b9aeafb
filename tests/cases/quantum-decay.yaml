# Freeze-in from a decay, with the parent's and the partner's statistics. Quadrature.
config:
  model:
    m_ref: 100
    species:
      chi: {mass: 0, statistics: fermi, initial: absent}
      X: {mass: 100, bath: true, statistics: bose}
      b: {mass: 0, bath: true, statistics: fermi}
    processes:
    - {reaction: X <-> chi b, width: 1.0e-21}
  cosmology:
    dof: {g: 100, h: 100}
    backreaction: false
  output:
    x: [50]
expect:
- {file: yields.csv, column: Y_chi, x: 50, value: 3.580087e-10, tolerance: 0.002}
- {file: yields.csv, column: Y_chi_MB, x: 50, value: 4.002415e-10, tolerance: 0.002}
- {file: yields.csv, column: T_chi, x: 50, value: 1.639866, tolerance: 0.002}
