# A channel that opens above the threshold. One ODE.
config:
  model:
    m_ref: 100
    species:
      chi: {mass: 100, states: 2, kinetic_equilibrium: true}
    processes:
    - {reaction: chi chi <-> bath, sigma_v: '1e-08 * sqrt(max(0, 1 - 4 * 105^2 / s)) GeV^-2'}
  cosmology:
    dof: {g: 80, h: 80}
    backreaction: false
  output:
    x: [30, 1000, 100000.0]
expect:
- {file: yields.csv, column: Y_chi, x: 30, value: 5.87281e-11, tolerance: 0.001}
- {file: yields.csv, column: Y_chi, x: 1000, value: 4.628038e-11, tolerance: 0.001}
- {file: yields.csv, column: Y_chi, x: 100000.0, value: 4.628038e-11, tolerance: 0.001}
