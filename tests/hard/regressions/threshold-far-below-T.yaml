# Freeze-in from light bosons, at temperatures far above the threshold.
model:
  m_ref: 1275.0
  species:
    A: {mass: 1275.0, states: 2, statistics: fermi, initial: absent}
    B: {mass: 1239.0, states: 1, statistics: bose}
  processes:
  - {reaction: B <-> bath, width: 1.232e-14}
  - {reaction: A A <-> B B, M2: 1.335e-22 * s / (s + 720.7^2)}
  - {reaction: A A <-> bath, sigma_v: 8.981e-25 / s GeV^-2}
  - {reaction: B A <-> B A, M2: 2.921e-22 * 1402.0^4 * (1 / (1402.0^2 - t)^2 + 1 / (1402.0^2 - u)^2) / 2}
  - {reaction: B B <-> B B, M2: '0.8466'}
  - {reaction: A A <-> A A, M2: '2.463e-23'}
