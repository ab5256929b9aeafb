# A Bose gas that has a ground state but is not critical: drag balances at its own chemical potential.
model:
  m_ref: 445.6
  species:
    A: {mass: 445.6, states: 1, statistics: bose}
    B: {mass: 400.5, states: 3, statistics: bose}
    C: {mass: 372.5, states: 3, statistics: bose}
    D: {mass: 345.4, states: 3, statistics: bose}
    E: {mass: 1.477, states: 3, statistics: bose}
    F: {mass: 1.079, states: 3, statistics: bose}
    b0: {mass: 4.835, states: 4, bath: true, statistics: bose}
  processes:
  - {reaction: A <-> C F, width: 5.041e-15}
  - {reaction: B <-> E b0, width: 1.621e-08}
  - {reaction: C <-> D E E, width: 2.512e-16}
  - {reaction: C <-> D b0, width: 7.985e-19}
  - {reaction: D <-> E E E, width: 2.889e-15}
  - {reaction: F <-> bath, width: 1.114e-23}
  - {reaction: E E <-> F F, M2: '0.0001746'}
  - {reaction: A F <-> A F, M2: '1.169'}
  - {reaction: A bath <-> A bath, drag: 2.402e-09 * T^6 / (445.6 * (T^2 + 445.6^2)^2)}
  - {reaction: B F <-> B F, M2: '0.805'}
  - {reaction: C b0 <-> C b0, M2: '1.975'}
  - {reaction: E D <-> E D, M2: '1.576'}
  - {reaction: E bath <-> E bath, drag: 5.042e-08 * T^6 / (1.477 * (T^2 + 1.477^2)^2)}
  - {reaction: F bath <-> F bath, drag: 5.094e-05 * T^6 / (1.079 * (T^2 + 1.079^2)^2)}
  - {reaction: C D <-> E C, M2: '2.429'}
  - {reaction: F b0 <-> C D, M2: '0.1253'}
