# A lifetime of 1e7 s. It injects little energy, so it has an answer: a third of N's abundance, 0.1174.
model:
  species:
    N: {mass: 300, states: 2, kinetic_equilibrium: true}
    G: {mass: mG, states: 4, initial: absent}
    gam: {mass: 0, states: 2, bath: true}
  processes:
    - {reaction: N N <-> bath, sigma_v: 7e-27 cm3/s}
    - {reaction: N <-> G gam, width: 6.582e-25/tau}
parameters: {mG: 100, tau: 1e7}
