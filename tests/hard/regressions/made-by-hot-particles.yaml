# Hot D turn B into A, of which the MB solution has none left. Those must still decay.
model:
  m_ref: 1220.0
  species:
    A: {mass: 1220.0, states: 1}
    B: {mass: 867.9, states: 1}
    C: {mass: 730.9, states: 1}
    D: {mass: 10.04, states: 1}
    b0: {mass: 0, states: 4, bath: true}
  processes:
  - {reaction: A <-> B b0, width: 7.341e-15}
  - {reaction: C <-> D b0, width: 6.785e-19}
  - {reaction: C <-> bath, width: 5.084e-11}
  - {reaction: D <-> bath, width: 1.107e-19}
  - {reaction: B B <-> D D, M2: 2.233 * s / (s + 2159.0^2)}
  - {reaction: A C <-> A C, M2: '0.03308'}
  - {reaction: B B <-> B B, M2: 4 * s / (s + 753.0^2)}
  - {reaction: C B <-> C B, M2: 0.1183 * 1831.0^4 * (1 / (1831.0^2 - t)^2 + 1 / (1831.0^2 - u)^2) / 2}
  - {reaction: C bath <-> C bath, drag: 4.671e-06 * T^6 / (730.9 * (T^2 + 730.9^2)^2)}
  - {reaction: C D <-> A B, M2: 4 * 1342.0^4 * (1 / (1342.0^2 - t)^2 + 1 / (1342.0^2 - u)^2) / 2}
  - {reaction: b0 A <-> D B, M2: 9.515 * 2428.0^4 * (1 / (2428.0^2 - t)^2 + 1 / (2428.0^2 - u)^2) / 2}
  - {reaction: B b0 <-> A D, M2: '0.1452'}
