# Held Bose gases at mu = 0 and m << T.
model:
  m_ref: 522.4
  species:
    A: {mass: 522.4, states: 1, statistics: bose}
    B: {mass: 376.4, states: 2, self_conjugate: false, statistics: fermi, initial: absent}
    C: {mass: 10.69, states: 1, statistics: bose}
    D: {mass: 0.903, states: 1, statistics: bose}
    b0: {mass: 26.5, states: 2, bath: true}
    b1: {mass: 0, states: 2, bath: true}
  processes:
  - {reaction: A <-> C D, width: 3.445e-12}
  - {reaction: A <-> bath, width: 1.936e-15}
  - {reaction: C <-> bath, width: 3.703e-16}
  - {reaction: D <-> b1 b1, width: 1.171e-20}
  - {reaction: D <-> bath, width: 2.83e-21}
  - {reaction: B B~ <-> bath, sigma_v: 2.725e-26 / s GeV^-2}
  - {reaction: A B <-> A B, M2: 5.175e-22 * 574.6^4 * (1 / (574.6^2 - t)^2 + 1 / (574.6^2 - u)^2) / 2}
  - {reaction: C A <-> C A, M2: 0.2968 * 574.6^4 * (1 / (574.6^2 - t)^2 + 1 / (574.6^2 - u)^2) / 2}
  - {reaction: C bath <-> C bath, drag: 0.0008297 * T^6 / (10.69 * (T^2 + 10.69^2)^2)}
  - {reaction: D B <-> D B, M2: 5.051e-23 * 414.0^4 * (1 / (414.0^2 - t)^2 + 1 / (414.0^2 - u)^2) / 2}
  - {reaction: b1 B <-> b1 B, M2: '1.427e-24'}
  - {reaction: b1 C <-> b0 C, M2: '0.0001555'}
  - {reaction: A D <-> A C, M2: 0.3081 * s / (s + 973.6^2)}
  - {reaction: A b0 <-> b0 A, M2: '1.167'}
  - {reaction: A b1 <-> D A, M2: '0.993'}
