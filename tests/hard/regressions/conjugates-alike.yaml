# C~ A <-> A~ C has one rate both ways. Listed from one side, its errors would make a false asymmetry of B.
model:
  m_ref: 454.1
  species:
    A: {mass: 454.1, states: 3, self_conjugate: false, statistics: bose}
    B: {mass: 65.33, states: 3, self_conjugate: false, statistics: bose}
    C: {mass: 22.68, states: 3, self_conjugate: false, statistics: bose, asymmetry: 1.52e-12}
    b0: {mass: 140.3, states: 2, bath: true}
  processes:
  - {reaction: A~ <-> B~ b0, width: 2.002e-12}
  - {reaction: B B~ <-> bath, sigma_v: 7.872e-26 cm3/s}
  - {reaction: C C~ <-> bath, sigma_v: 1.159e-26 * 10 * v_lab^2 cm3/s}
  - {reaction: A A <-> A A, M2: 0.3065 * s / (s + 654.4^2)}
  - {reaction: B b0 <-> B b0, M2: '0.4235'}
  - {reaction: C bath <-> C bath, drag: 0.0009879 * T^6 / (22.68 * (T^2 + 22.68^2)^2)}
  - {reaction: C~ A <-> A~ C, M2: '0.635'}
  - {reaction: A B~ <-> B~ A, M2: 5.339 * 499.5^4 * (1 / (499.5^2 - t)^2 + 1 / (499.5^2 - u)^2) / 2}
  - {reaction: B C <-> C A, M2: '1.896'}
  - {reaction: C A~ <-> C C~, M2: 5.025 * 499.5^4 * (1 / (499.5^2 - t)^2 + 1 / (499.5^2 - u)^2) / 2}
