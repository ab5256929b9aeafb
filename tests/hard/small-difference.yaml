# Two species whose difference is 1e-10 of each, and is all that lasts: the final Y of p is eta, less a dilution of a few percent.
model:
  species:
    p: {mass: 10, states: 2, kinetic_equilibrium: true, initial: {Y: 4e-3 + eta, T: 1000}}
    a: {mass: 10, states: 2, kinetic_equilibrium: true, initial: {Y: 4e-3, T: 1000}}
  processes:
    - {reaction: p a <-> bath, sigma_v: sv cm3/s}
parameters: {eta: 4e-13, sv: 1e-23}
cosmology: {dof: {g: 80, h: 80}}
