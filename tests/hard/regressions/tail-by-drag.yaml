# A fast drag sets the far tail of C, with which the relic is in balance.
model:
  m_ref: 38.96
  species:
    A: {mass: 38.96, states: 3, statistics: bose}
    B: {mass: 3.421, states: 3, statistics: bose}
    C: {mass: 0.1736, states: 3}
    b0: {mass: 2.41, states: 2, bath: true}
  processes:
  - {reaction: A <-> B b0, width: 1.431e-11}
  - {reaction: C <-> bath, width: 3.563e-22}
  - {reaction: B B <-> C C, M2: 4.001e-06 * s / (s + 3.918^2)}
  - {reaction: A bath <-> A bath, drag: 1.356e-07 * T^6 / (38.96 * (T^2 + 38.96^2)^2)}
  - {reaction: B B <-> B B, M2: '4.2e-06'}
  - {reaction: C B <-> C B, M2: '1.017e-05'}
  - {reaction: C bath <-> C bath, drag: 1.659e-07 * T^6 / (0.1736 * (T^2 + 0.1736^2)^2)}
  - {reaction: b0 C <-> A A, M2: 0.02697 * 42.86^4 * (1 / (42.86^2 - t)^2 + 1 / (42.86^2 - u)^2) / 2}
  - {reaction: C b0 <-> C b0, M2: '7.832e-07'}
  - {reaction: C A <-> b0 B, M2: 0.0004093 * s / (s + 23.81^2)}
  - {reaction: b0 b0 <-> A A, M2: '0.05048'}
  - {reaction: C C C <-> C C, M2: 0.008959 / (s + 0.1736^2)}
