# Slow D need a fast C for C D -> b1 C, while annihilations of B add far hotter C.
model:
  m_ref: 66.24
  species:
    A: {mass: 66.24, states: 3}
    B: {mass: 21.11, states: 1}
    C: {mass: 0.266, states: 3}
    D: {mass: 0.191, states: 3}
    b0: {mass: 0, states: 2, bath: true}
    b1: {mass: 0.4764, states: 4, bath: true}
  processes:
  - {reaction: A <-> bath, width: 8.425e-19}
  - {reaction: C <-> D b0, width: 1.114e-23}
  - {reaction: C <-> bath, width: 1.114e-23}
  - {reaction: D <-> bath, width: 1.114e-23}
  - {reaction: B B <-> C C, M2: 6.805e-05 * s / (s + 55.5^2)}
  - {reaction: A D <-> A D, M2: 0.6264 * s / (s + 153.1^2)}
  - {reaction: B b1 <-> B b1, M2: '4.177e-05'}
  - {reaction: C b1 <-> C b1, M2: '1.917e-07'}
  - {reaction: C bath <-> C bath, drag: 0.0001955 * T^6 / (0.266 * (T^2 + 0.266^2)^2)}
  - {reaction: B B <-> A C, M2: '0.001708'}
  - {reaction: B A <-> C B, M2: 0.2145 * s / (s + 23.18^2)}
  - {reaction: C D <-> b1 C, M2: 1.059e-05 * 0.524^4 * (1 / (0.524^2 - t)^2 + 1 / (0.524^2 - u)^2) / 2}
  - {reaction: b0 b0 <-> A D, M2: 0.001869 * 72.86^4 * (1 / (72.86^2 - t)^2 + 1 / (72.86^2 - u)^2) / 2}
