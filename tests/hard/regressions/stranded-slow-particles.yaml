# D meets nothing but a threshold, behind which any imbalance piles up.
model:
  m_ref: 3986.0
  species:
    A: {mass: 3986.0, states: 1}
    B: {mass: 1454.0, states: 1}
    C: {mass: 383.4, states: 3}
    D: {mass: 65.58, states: 1}
    E: {mass: 53.82, states: 1, initial: absent}
    F: {mass: 9.972, states: 3, initial: absent}
    b0: {mass: 4.267, states: 1, bath: true}
  processes:
  - {reaction: A <-> E E, width: 1.161e-21}
  - {reaction: A <-> bath, width: 1.841e-11}
  - {reaction: B <-> F F, width: 1.564e-22}
  - {reaction: B <-> bath, width: 1.627e-07}
  - {reaction: C <-> D F F, width: 3.427e-23}
  - {reaction: D <-> E b0 b0, width: 1.114e-23}
  - {reaction: F <-> b0 b0, width: 1.026e-11}
  - {reaction: F <-> bath, width: 1.033e-11}
  - {reaction: E E <-> F F, M2: '2.028e-24'}
  - {reaction: E E <-> bath, sigma_v: 1.707e-24 / s GeV^-2}
  - {reaction: A C <-> A C, M2: 4.301 * 4385.0^4 * (1 / (4385.0^2 - t)^2 + 1 / (4385.0^2 - u)^2) / 2}
  - {reaction: A bath <-> A bath, drag: 2.462e-08 * T^6 / (3986.0 * (T^2 + 3986.0^2)^2)}
  - {reaction: D E <-> D E, M2: 3.925e-22 * 72.14^4 * (1 / (72.14^2 - t)^2 + 1 / (72.14^2 - u)^2) / 2}
  - {reaction: B A <-> D D, M2: '0.7031'}
  - {reaction: A F <-> B B, M2: 1.112e-23 * s / (s + 7125.0^2)}
  - {reaction: b0 A <-> B b0, M2: '0.8605'}
