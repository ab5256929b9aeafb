# C scatters almost only forward. Those many small steps set its tail, and so the temperature of A.
model:
  m_ref: 180.8
  species:
    A: {mass: 180.8, states: 2}
    C: {mass: 0.5477}
  processes:
  - {reaction: C <-> bath, width: 1.455e-14}
  - {reaction: A A <-> A A, M2: 0.05908}
  - {reaction: C C <-> C C, M2: 7.627e-07 * 0.6025^4 * (1 / (0.6025^2 - t)^2 + 1 / (0.6025^2 - u)^2) / 2}
  - {reaction: C C <-> A A, M2: 0.09418}
