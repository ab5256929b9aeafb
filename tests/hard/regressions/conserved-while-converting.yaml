# A and B convert at once, but keep their sum: there is no equilibrium to start from.
model:
  m_ref: 1712.0
  species:
    A: {mass: 1712.0, states: 3, statistics: bose}
    B: {mass: 15.41, states: 1, statistics: bose}
    C: {mass: 14.56, states: 3, initial: absent}  # as a boson, B's condensate would make it lase
    b0: {mass: 0, states: 2, bath: true}
  processes:
  - {reaction: A <-> B b0, width: 2.841e-14}
  - {reaction: B <-> C b0, width: 1.114e-23}
  - {reaction: C C <-> A A, M2: 9.266e-25 * s / (s + 1513.0^2)}
  - {reaction: C C <-> bath, sigma_v: 2.484e-25 / s GeV^-2}
  - {reaction: A A <-> A A, M2: '3.451'}
  - {reaction: A B <-> B A, M2: '0.4502'}
  - {reaction: C C <-> B B, M2: '2.574e-22'}
  - {reaction: B A <-> B B, M2: 12 * s / (s + 2367.0^2)}
  - {reaction: b0 A <-> B b0, M2: '24'}
