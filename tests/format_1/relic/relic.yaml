# What 0.1.0 was given for the run, the scan and the tables beside this file. Never edit any of them.
model:
  species:
    chi: {mass: m}
    nu: {mass: 0, bath: true}
  processes:
    - {reaction: chi chi <-> nu nu, M2: g^2 * s / (4 * m^2)}
    - {reaction: chi nu <-> chi nu, M2: 1e-4}
parameters: {m: 100}
tune: {parameter: g, range: [0.01, 3]}
cosmology: {dof: {file: dof.csv}, T_initial: m / 5}
solver: {accuracy: 1e-2}
output: {x: [1], snapshots: [20, 50]}
