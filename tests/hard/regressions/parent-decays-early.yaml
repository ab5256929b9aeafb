# E lives for 2e-8 s. Its last decays are too few to matter to the relic, and are left out of phase space.
model:
  standard_model: true
  species:
    s0: {mass: 1e-3, spin: 0, initial: absent}
    E: {mass: 300, spin: 1/2, charge: -1}
  lagrangian:
    - -3e-9 * s0 * bar(E) * PR * mu + h.c.
