# Hot E pass the threshold of A E -> B A at one momentum, since A is cold.
model:
  m_ref: 238.0
  species:
    A: {mass: 238.0, states: 3}
    B: {mass: 177.6, states: 1, statistics: bose}
    C: {mass: 76.69, states: 3, statistics: bose}
    D: {mass: 3.474, states: 1, initial: absent}
    E: {mass: 2.578, states: 1}
    b0: {mass: 5.907, states: 2, bath: true, statistics: bose}
  processes:
  - {reaction: A <-> D E, width: 3.527e-23}
  - {reaction: B <-> bath, width: 2.607e-13}
  - {reaction: C <-> D D E, width: 1.887e-23}
  - {reaction: C <-> bath, width: 3.856e-15}
  - {reaction: E <-> bath, width: 2.955e-14}
  - {reaction: D D <-> C C, M2: 3.388e-25 * s / (s + 26.34^2)}
  - {reaction: D D <-> bath, sigma_v: 5.907e-25 / s GeV^-2}
  - {reaction: B A <-> B A, M2: 0.01789 * s / (s + 303.4^2)}
  - {reaction: B bath <-> B bath, drag: 4.817e-07 * T^6 / (177.6 * (T^2 + 177.6^2)^2)}
  - {reaction: C C <-> C C, M2: 0.004391 * s / (s + 167.6^2)}
  - {reaction: E B <-> E B, M2: '0.485'}
  - {reaction: A E <-> B A, M2: '0.2243'}
  - {reaction: b0 b0 <-> b0 B, M2: 0.04955 * s / (s + 96.22^2)}
  - {reaction: D b0 <-> C A, M2: 1.054e-22 * s / (s + 402.6^2)}
  - {reaction: E B <-> b0 B, M2: 0.001377 * s / (s + 120.8^2)}
  - {reaction: C b0 <-> D A, M2: '4.602e-22'}
  - {reaction: E C <-> C C, M2: '0.1133'}
