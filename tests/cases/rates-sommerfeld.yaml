# A WIMP at the plasma's temperature with an s-wave Sommerfeld factor, taken at v_lab. One ODE.
config:
  model:
    m_ref: 2000
    species:
      chi: {mass: 2000, states: 2, kinetic_equilibrium: true}
    processes:
    - reaction: chi chi <-> bath
      sigma_v: 1e-26 cm3/s
      sommerfeld: {alpha: 0.03, mediator: 20}
  cosmology:
    dof: {g: 100, h: 100}
    backreaction: false
  output:
    x: [100, 100000.0]
expect:
- {file: yields.csv, column: Y_chi, x: 100, value: 4.164078e-13, tolerance: 0.002}
- {file: yields.csv, column: Y_chi, x: 100000.0, value: 2.671277e-13, tolerance: 0.002}
