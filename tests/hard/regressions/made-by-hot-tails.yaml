# A is made only by fast products of a late decay, which no thermal gas has.
model:
  m_ref: 673.8
  species:
    A: {mass: 673.8, states: 1}
    B: {mass: 594.0, states: 3}
    C: {mass: 0.9702, states: 1, initial: absent}
    D: {mass: 0.9499, states: 1}
    b0: {mass: 1.893, states: 2, bath: true}
  processes:
  - {reaction: A <-> B D D, width: 2.492e-10}
  - {reaction: B <-> C D, width: 2.473e-21}
  - {reaction: D <-> bath, width: 2.661e-14}
  - {reaction: C C <-> bath, sigma_v: 1.991e-26 / s GeV^-2}
  - {reaction: A D <-> A D, M2: 1.732 * s / (s + 952.0^2)}
  - {reaction: B C <-> B C, M2: '1.186e-24'}
  - {reaction: D B <-> D B, M2: '4.443'}
  - {reaction: A D <-> b0 B, M2: '4'}
  - {reaction: b0 A <-> D B, M2: '0.3797'}
  - {reaction: B C <-> D b0, M2: 1.383e-23 * 1028.0^4 * (1 / (1028.0^2 - t)^2 + 1 / (1028.0^2 - u)^2) / 2}
  - {reaction: B b0 <-> b0 A, M2: 0.1606 * s / (s + 302.9^2)}
  - {reaction: C A <-> C C, M2: '1.85e-23'}
