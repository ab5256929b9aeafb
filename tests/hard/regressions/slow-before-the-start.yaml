# Slow B leave equilibrium long before the mean rate says so, and the start must come before that.
model:
  m_ref: 199.4
  species:
    A: {mass: 199.4, states: 1}
    B: {mass: 172.1, states: 2}
    C: {mass: 3.814, states: 1}
    b0: {mass: 0, states: 4, bath: true}
    b1: {mass: 1.738, states: 4, bath: true}
  processes:
  - {reaction: A <-> b0 b1, width: 9.004e-13}
  - {reaction: A <-> bath, width: 1.809e-09}
  - {reaction: C <-> b1 b1, width: 1.632e-18}
  - {reaction: C <-> bath, width: 3.604e-19}
  - {reaction: B B <-> A A, M2: '0.3194'}
  - {reaction: C bath <-> C bath, drag: 2.066e-09 * T^6 / (3.814 * (T^2 + 3.814^2)^2)}
  - {reaction: A b1 <-> A b0, M2: '0.02679'}
  - {reaction: C C C <-> C C, M2: 0.2372 / (s + 199.4^2)}
