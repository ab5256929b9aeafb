# A's own statistics make b0 A -> A b1 faster than a classical forecast. It is in balance all the same.
model:
  m_ref: 208.7
  species:
    A: {mass: 208.7, statistics: bose}
    B: {mass: 60.49, states: 3, self_conjugate: false, initial: absent}
    b0: {mass: 1.105, states: 4, bath: true, statistics: bose}
    b1: {mass: 14.33, states: 4, bath: true}
  processes:
  - {reaction: A <-> b0 b1, width: 1.083e-12}
  - {reaction: B B~ <-> bath, sigma_v: 4.982e-24 / s GeV^-2}
  - {reaction: b0 A <-> A b1, M2: 1.96 * 351^4 * (1 / (351^2 - t)^2 + 1 / (351^2 - u)^2) / 2}
  - {reaction: A A <-> B~ B, M2: 2.423e-24}
