# Asymmetric dark matter at the plasma's temperature. One ODE.
config:
  model:
    m_ref: 10
    species:
      chi: {mass: 10, states: 2, self_conjugate: false, kinetic_equilibrium: true, asymmetry: 3.0e-11}
    processes:
    - {reaction: chi chi~ <-> bath, sigma_v: 8e-26 cm3/s}
  cosmology:
    dof: {g: 90, h: 90}
    backreaction: false
  output:
    x: [30, 10000.0]
expect:
- {file: yields.csv, column: Y_chi, x: 30, value: 7.173838e-11, tolerance: 0.001}
- {file: yields.csv, column: Y_chi_anti, x: 30, value: 2.086919e-11, tolerance: 0.005}
- {file: yields.csv, column: Y_chi, x: 10000.0, value: 3.320388e-11, tolerance: 0.001}
- {file: yields.csv, column: Y_chi_anti, x: 10000.0, value: 1.601941e-12, tolerance: 0.005}
