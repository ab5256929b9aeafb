# B is 1e-22 of the dark matter, and comes only from an A that is rarer still.
model:
  m_ref: 289.3
  species:
    A: {mass: 289.3, states: 3, initial: absent}
    B: {mass: 106.2, initial: absent}
    C: {mass: 79.44, initial: absent}
  processes:
  - {reaction: A <-> B C C, width: 2.555e-10}
  - {reaction: C C <-> A A, M2: 1.482e-22}
  - {reaction: C C <-> bath, sigma_v: 2.233e-25 / s GeV^-2}
