# A SIMP at the plasma's temperature. One ODE, with the full thermal average.
config:
  model:
    m_ref: 0.1
    species:
      S: {mass: 0.1, kinetic_equilibrium: true}
    processes:
    - {reaction: S S S <-> S S, M2: 100000.0}
  cosmology:
    dof: {g: 10.75, h: 10.75}
    backreaction: false
    T_initial: 0.02
  output:
    x: [15, 25, 1000]
expect:
- {file: yields.csv, column: Y_S, x: 15, value: 2.87505e-07, tolerance: 0.002}
- {file: yields.csv, column: Y_S, x: 25, value: 3.968338e-08, tolerance: 0.002}
- {file: yields.csv, column: Y_S, x: 1000, value: 3.512981e-08, tolerance: 0.002}
