model:
  m_ref: 449.6
  species:
    A: {mass: 449.6, states: 1, initial: absent}
    B: {mass: 408.6, states: 1}
    C: {mass: 368.6, states: 3}
    D: {mass: 337.1, states: 3}
    E: {mass: 86.86, states: 1}
    F: {mass: 1.863, states: 1, initial: absent}
    b0: {mass: 0, states: 4, bath: true}
  processes:
  - {reaction: A <-> E E b0, width: 1.569e-09}
  - {reaction: A <-> bath, width: 9.311e-11}
  - {reaction: B <-> D F, width: 1.134e-22}
  - {reaction: B <-> bath, width: 2.177e-16}
  - {reaction: C <-> D b0, width: 5.129e-10}
  - {reaction: C <-> E F, width: 1.474e-22}
  - {reaction: D <-> F b0, width: 1.62e-22}
  - {reaction: E <-> F F, width: 8.343e-24}
  - {reaction: E <-> bath, width: 1.823e-16}
  - {reaction: F F <-> bath, sigma_v: 1.738e-26 / s GeV^-2}
  - {reaction: B B <-> B B, M2: 0.07118 * s / (s + 601.2^2)}
  - {reaction: B bath <-> B bath, drag: 6.243e-06 * T^6 / (408.6 * (T^2 + 408.6^2)^2)}
  - {reaction: D bath <-> D bath, drag: 0.0004864 * T^6 / (337.1 * (T^2 + 337.1^2)^2)}
  - {reaction: E F <-> E F, M2: '4.044e-23'}
  - {reaction: E E <-> A E, M2: 3.989e-24 * s / (s + 888.2^2)}
  - {reaction: b0 E <-> b0 B, M2: 0.05344 * 449.5^4 * (1 / (449.5^2 - t)^2 + 1 / (449.5^2 - u)^2) / 2}
  - {reaction: F C <-> B A, M2: '2.476e-25'}
  - {reaction: b0 E <-> B B, M2: 0.7707 * 449.5^4 * (1 / (449.5^2 - t)^2 + 1 / (449.5^2 - u)^2) / 2}
  - {reaction: B B <-> D C, M2: 0.03709 * 990.5^4 * (1 / (990.5^2 - t)^2 + 1 / (990.5^2 - u)^2) / 2}
  - {reaction: B A <-> B B, M2: '2.077e-24'}
