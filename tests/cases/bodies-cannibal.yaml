# An isolated cannibal whose self-scattering keeps it Maxwell-Boltzmann. Two ODEs.
config:
  model:
    m_ref: 0.1
    species:
      S: {mass: 0.1}
    processes:
    - {reaction: S S S <-> S S, M2: 1000.0}
    - {reaction: S S <-> S S, M2: 10}
  cosmology:
    dof: {g: 10.75, h: 10.75}
    backreaction: false
    T_initial: 0.03333333333333333
  output:
    x: [100, 1000, 100000.0]
expect:
- {file: yields.csv, column: Y_S, x: 100, value: 0.002427, tolerance: 0.003}
- {file: yields.csv, column: T_S, x: 100, value: 0.008363029, tolerance: 0.003}
- {file: yields.csv, column: Y_S, x: 1000, value: 0.001678213, tolerance: 0.003}
- {file: yields.csv, column: T_S, x: 1000, value: 0.005387615, tolerance: 0.003}
- {file: yields.csv, column: Y_S, x: 100000.0, value: 0.001479074, tolerance: 0.003}
- {file: yields.csv, column: T_S, x: 100000.0, value: 4.736862e-06, tolerance: 0.003}
