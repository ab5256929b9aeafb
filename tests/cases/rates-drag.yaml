# Kinetic decoupling from a drag rate: dT_chi/dt = -2 H T_chi + 2 drag (T - T_chi). Exact for T << m.
config:
  model:
    m_ref: 100
    species:
      chi:
        mass: 100
        initial: {Y: 1.0e-12, T: 0.01}
    processes:
    - {reaction: chi bath <-> chi bath, drag: 1.21623362e-06 * T^6}
  cosmology:
    dof: {g: 80, h: 80}
    backreaction: false
    T_initial: 0.01
  output:
    x: [100000.0, 1000000.0]
expect:
- {file: yields.csv, column: T_chi, x: 100000.0, value: 0.0008019982, tolerance: 0.002}
- {file: yields.csv, column: T_chi, x: 1000000.0, value: 1.029833e-05, tolerance: 0.002}
