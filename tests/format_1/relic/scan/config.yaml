format_version: 1
model:
  species:
    chi: {mass: m}
    nu: {mass: 0, bath: true}
  processes:
  - {reaction: chi chi <-> nu nu, M2: g^2 * s / (4 * m^2)}
  - {reaction: chi nu <-> chi nu, M2: 0.0001}
parameters: {m: 100}
tune:
  parameter: g
  omega_h2: 0.12
  against: thermal
  range: [0.01, 3]
cosmology:
  dof: {file: dof.csv}
  backreaction: true
  T_initial: m / 5
solver: {method: conservative, accuracy: 0.01, x_start: null, x_end: null}
output:
  x: [1]
  snapshots: [20, 50]
