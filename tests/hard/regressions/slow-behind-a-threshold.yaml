# The relic comes from those C that are too slow for C B -> b0 A.
model:
  m_ref: 700.4
  species:
    A: {mass: 700.4, states: 3, statistics: bose}
    B: {mass: 278.1, states: 1, self_conjugate: false}
    C: {mass: 270.7, states: 1, self_conjugate: false, statistics: bose}
    D: {mass: 80.33, states: 1, self_conjugate: false, statistics: bose}
    E: {mass: 3.656, states: 3, statistics: bose}
    b0: {mass: 1.007, states: 4, bath: true, statistics: bose}
  processes:
  - {reaction: A <-> bath, width: 3.884e-14}
  - {reaction: B <-> C b0, width: 3.274e-18}
  - {reaction: C~ <-> D~ b0, width: 2.365e-19}
  - {reaction: E <-> b0 b0, width: 8.792e-23}
  - {reaction: E <-> bath, width: 2.844e-22}
  - {reaction: D D~ <-> b0 b0, M2: '0.001001'}
  - {reaction: B E <-> B E, M2: '4.452'}
  - {reaction: C A <-> C A, M2: '0.2745'}
  - {reaction: D A <-> D A, M2: '0.3486'}
  - {reaction: D bath <-> D bath, drag: 9.364e-09 * T^6 / (80.33 * (T^2 + 80.33^2)^2)}
  - {reaction: B~ b0 <-> b0 D~, M2: 0.03949 * 305.9^4 * (1 / (305.9^2 - t)^2 + 1 / (305.9^2 - u)^2) / 2}
  - {reaction: C D~ <-> b0 A, M2: '0.1134'}
  - {reaction: b0 A <-> C B~, M2: 0.2475 * 770.4^4 * (1 / (770.4^2 - t)^2 + 1 / (770.4^2 - u)^2) / 2}
  - {reaction: B D~ <-> A E, M2: '0.1963'}
  - {reaction: E b0 <-> A A, M2: '19.38'}
  - {reaction: C A <-> b0 C, M2: '0.2904'}
