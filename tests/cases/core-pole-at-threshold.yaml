# A resonance within a few widths of threshold. One ODE.
config:
  model:
    m_ref: 100
    species:
      chi: {mass: 100, states: 2, kinetic_equilibrium: true}
    processes:
    - {reaction: chi chi <-> bath, sigma_v: 1e-08 / ((s - 200^2)^2 + (200 * 0.0001)^2) GeV^-2}
  cosmology:
    dof: {g: 80, h: 80}
    backreaction: false
  output:
    x: [30, 1000, 100000.0]
expect:
- {file: yields.csv, column: Y_chi, x: 30, value: 5.723925e-09, tolerance: 0.001}
- {file: yields.csv, column: Y_chi, x: 1000, value: 2.956363e-10, tolerance: 0.001}
- {file: yields.csv, column: Y_chi, x: 100000.0, value: 3.004669e-11, tolerance: 0.001}
