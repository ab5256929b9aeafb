# An absent species thermalises, then decouples hot with the exact quantum distribution.
config:
  model:
    m_ref: 1
    species:
      chi: {mass: 0, statistics: fermi, initial: absent}
      b: {mass: 0, bath: true, statistics: fermi}
    processes:
    - {reaction: chi chi <-> b b, M2: 1e-15 * s^2}
    - {reaction: chi b <-> chi b, M2: 1e-15 * (s^2 + u^2)}
  cosmology:
    dof: {g: 60, h: 60}
    backreaction: false
    T_initial: 10
  output:
    x: [100]
    snapshots: [100]
expect:
- {file: yields.csv, column: Y_chi, x: 100, value: 0.003470708, tolerance: 0.001}
- {file: f_chi.csv, column: f, x: 100, value: 0.3775407, tolerance: 0.003, p: 0.005}
- {file: f_chi.csv, column: f, x: 100, value: 0.1192029, tolerance: 0.003, p: 0.02}
- {file: f_chi.csv, column: f, x: 100, value: 0.002472623, tolerance: 0.003, p: 0.06}
