# A dense isolated gas relaxes to the quantum distribution of its own number and energy.
config:
  model:
    m_ref: 1
    species:
      chi:
        mass: 0
        statistics: fermi
        initial: {f: 0.9 * exp(-(p / (3 * T))^4)}
    processes:
    - {reaction: chi chi <-> chi chi, M2: 1.0e-13}
  cosmology:
    dof: {g: 60, h: 60}
    backreaction: false
    T_initial: 1
  output:
    snapshots: [100]
  solver: {x_end: 100}
expect:
- {file: f_chi.csv, column: f, x: 100, value: 0.9899165, tolerance: 0.005, p: 0.005}
- {file: f_chi.csv, column: f, x: 100, value: 0.7814864, tolerance: 0.005, p: 0.02}
- {file: f_chi.csv, column: f, x: 100, value: 0.2821345, tolerance: 0.005, p: 0.03}
- {file: f_chi.csv, column: f, x: 100, value: 0.004723859, tolerance: 0.005, p: 0.05}
