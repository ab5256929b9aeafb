# Only D D <-> C C acts on the relic, and it hardly reaches slow particles.
model:
  m_ref: 88.71
  species:
    A: {mass: 88.71, states: 3, statistics: bose}
    B: {mass: 15.21, states: 2, statistics: fermi}
    C: {mass: 0.1437, states: 1, statistics: bose}
    D: {mass: 0.1382, states: 2, statistics: fermi}
  processes:
  - {reaction: A <-> B D, width: 3.518e-16}
  - {reaction: A <-> bath, width: 1.559e-13}
  - {reaction: B <-> C D, width: 1.32e-11}
  - {reaction: C <-> bath, width: 2.263e-20}
  - {reaction: D D <-> C C, M2: '4.727e-08'}
  - {reaction: A B <-> A B, M2: '0.01343'}
  - {reaction: A bath <-> A bath, drag: 1.463e-07 * T^6 / (88.71 * (T^2 + 88.71^2)^2)}
  - {reaction: C B <-> C B, M2: '0.003494'}
  - {reaction: D A <-> D C, M2: '0.4699'}
  - {reaction: B B <-> D B, M2: '0.005209'}
  - {reaction: C C <-> B D, M2: '0.004637'}
  - {reaction: A A A <-> A A, M2: 0.002316 / (s + 88.71^2)}
