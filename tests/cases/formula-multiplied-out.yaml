# A Breit-Wigner as an algebra program prints it. One ODE.
config:
  model:
    m_ref: 100
    species:
      chi: {mass: 100, states: 2, kinetic_equilibrium: true}
    processes:
    - {reaction: chi chi <-> bath, sigma_v: 1e-05 / (0.001**2*210**2 + 210**4 - 2*210**2*s + s**2) GeV^-2}
  cosmology:
    dof: {g: 80, h: 80}
    backreaction: false
  output:
    x: [30, 1000, 100000.0]
expect:
- {file: yields.csv, column: Y_chi, x: 30, value: 3.186116e-12, tolerance: 0.001}
- {file: yields.csv, column: Y_chi, x: 1000, value: 1.541878e-12, tolerance: 0.001}
- {file: yields.csv, column: Y_chi, x: 100000.0, value: 1.541874e-12, tolerance: 0.001}
