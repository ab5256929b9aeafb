# Fast reactions among held species conserve a number, which the relic inherits.
model:
  m_ref: 138.8
  species:
    A: {mass: 138.8, states: 2, statistics: fermi}
    B: {mass: 77.14, states: 2, statistics: fermi}
    C: {mass: 0.3286, states: 2, statistics: fermi}
    D: {mass: 0.2946, states: 1, statistics: bose}
    E: {mass: 0.2886, states: 2, statistics: fermi}
    F: {mass: 0.2542, states: 2, statistics: fermi}
    b0: {mass: 0, states: 2, bath: true, statistics: bose}
    b1: {mass: 3.822, states: 1, bath: true}
  processes:
  - {reaction: A <-> E b0, width: 1.139e-12}
  - {reaction: B <-> C b0, width: 2.757e-12}
  - {reaction: C <-> F b0, width: 1.114e-23}
  - {reaction: D <-> bath, width: 1.114e-23}
  - {reaction: E <-> F b0, width: 1.266e-17}
  - {reaction: F F <-> D D, M2: '2.031e-06'}
  - {reaction: A b1 <-> A b1, M2: 0.02336 * s / (s + 240.7^2)}
  - {reaction: A bath <-> A bath, drag: 2.644e-08 * T^6 / (138.8 * (T^2 + 138.8^2)^2)}
  - {reaction: B C <-> B C, M2: '0.003546'}
  - {reaction: B bath <-> B bath, drag: 1.79e-05 * T^6 / (77.14 * (T^2 + 77.14^2)^2)}
  - {reaction: C bath <-> C bath, drag: 1.105e-06 * T^6 / (0.3286 * (T^2 + 0.3286^2)^2)}
  - {reaction: E D <-> E D, M2: '6.362e-07'}
  - {reaction: F E <-> F E, M2: 1.032e-06 * s / (s + 0.8133^2)}
  - {reaction: D b0 <-> b0 D, M2: '8.19e-09'}
  - {reaction: E C <-> A A, M2: '0.7733'}
  - {reaction: b1 B <-> C b1, M2: '0.01158'}
  - {reaction: A E <-> A A, M2: '0.01643'}
