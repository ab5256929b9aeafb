# The relic depends on the slowest C, which the rate cap of a shared asymmetry must not freeze early.
model:
  m_ref: 2632.0
  species:
    A: {mass: 2632.0, states: 2, self_conjugate: false}
    B: {mass: 1915.0, states: 2, self_conjugate: false, asymmetry: 2.393e-14}
    C: {mass: 1092.0, states: 1}
  processes:
  - {reaction: A A~ <-> bath, sigma_v: 9.33e-25 cm3/s}
  - {reaction: C <-> bath, width: 1.577e-18}
  - {reaction: B B~ <-> bath, sigma_v: 1.836e-26 * 10 * v_lab^2 cm3/s}
  - {reaction: A B <-> A B, M2: 16 * s / (s + 5459.0^2)}
  - {reaction: B B~ <-> A~ A, M2: '5.782'}
  - {reaction: B A~ <-> B~ A, M2: 16 * s / (s + 1971.0^2)}
  - {reaction: A~ B <-> C C, M2: '2.923'}
