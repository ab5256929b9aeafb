# A slight lag takes mu of the light B to its mass, while its density is still short of the critical one.
model:
  m_ref: 34.07
  species:
    A: {mass: 34.07, states: 1}
    B: {mass: 0.1846, states: 1, statistics: bose}
    C: {mass: 0.1765, states: 2}
  processes:
  - {reaction: A <-> bath, width: 4.072e-15}
  - {reaction: B <-> bath, width: 4.105e-23}
  - {reaction: C C <-> B B, M2: '4.698e-09'}
  - {reaction: A A <-> A A, M2: 0.0001306 * 37.48^4 * (1 / (37.48^2 - t)^2 + 1 / (37.48^2 - u)^2) / 2}
  - {reaction: A bath <-> A bath, drag: 0.0008373 * T^6 / (34.07 * (T^2 + 34.07^2)^2)}
  - {reaction: B B <-> B B, M2: 1.015e-08 * 0.2031^4 * (1 / (0.2031^2 - t)^2 + 1 / (0.2031^2 - u)^2) / 2}
  - {reaction: C B <-> C B, M2: 1.344e-06 * s / (s + 0.08491^2)}
  - {reaction: C bath <-> C bath, drag: 7.699e-09 * T^6 / (0.1765 * (T^2 + 0.1765^2)^2)}
  - {reaction: A A <-> C C, M2: '0.0003917'}
  - {reaction: A C <-> B C, M2: 0.000374 * s / (s + 13.81^2)}
  - {reaction: A B <-> B B, M2: '3.979e-05'}
