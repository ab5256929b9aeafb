# Freeze-in from a three-body decay: <p> / T is 5 times the product's mean share of the parent's mass. Exact.
config:
  model:
    m_ref: 100
    species:
      a: {mass: 0, initial: absent}
      b: {mass: 0, initial: absent}
      c: {mass: 0, bath: true}
      X: {mass: 100, bath: true, states: 2}
    processes:
    - {reaction: X <-> a b c, width: 1.0e-21, shape: s23 * (100^2 - s23)}
  cosmology:
    dof: {g: 100, h: 100}
    backreaction: false
  output:
    x: [50]
expect:
- {file: yields.csv, column: Y_a, x: 50, value: 8.004831e-10, tolerance: 0.002}
- {file: yields.csv, column: Y_b, x: 50, value: 8.004831e-10, tolerance: 0.002}
- {file: yields.csv, column: T_a, x: 50, value: 1.0, tolerance: 0.002}
- {file: yields.csv, column: T_b, x: 50, value: 1.166667, tolerance: 0.002}
