# The rare A turns the common C into radiation. That is fast for A, slow for C, and far from balance.
model:
  m_ref: 1138
  species:
    A: {mass: 1138, states: 2}
    B: {mass: 1005, states: 3}
    C: {mass: 608.1, states: 3}
    b: {mass: 0, states: 2, bath: true}
  processes:
  - {reaction: B <-> bath, width: 4.022e-11}
  - {reaction: C <-> bath, width: 8.31e-17}
  - {reaction: A A <-> B B, M2: 16}
  - {reaction: C A <-> A b, M2: 0.8399 * s / (s + 1058^2)}
  - {reaction: A A <-> C b, M2: 16 * s / (s + 374.4^2)}
  - {reaction: C b <-> B B, M2: 2.558}
