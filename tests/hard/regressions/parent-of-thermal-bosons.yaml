# A fills from nothing, by the inverse decay of two thermal Bose gases.
model:
  m_ref: 1603.0
  species:
    A: {mass: 1603.0, states: 1, statistics: bose, initial: absent}
    B: {mass: 1353.0, states: 2, statistics: fermi}
    C: {mass: 130.6, states: 2, statistics: fermi, initial: absent}
    D: {mass: 2.478, states: 1, statistics: bose}
    b0: {mass: 0, states: 2, bath: true, statistics: bose}
  processes:
  - {reaction: A <-> D b0, width: 1.471e-09}
  - {reaction: A <-> bath, width: 1.24e-10}
  - {reaction: B <-> C D, width: 9.31e-22}
  - {reaction: B <-> C b0, width: 2.421e-22}
  - {reaction: D <-> b0 b0, width: 1.494e-17}
  - {reaction: D <-> bath, width: 3.187e-17}
  - {reaction: C C <-> D D, M2: 4.018e-25 * 168.2^4 * (1 / (168.2^2 - t)^2 + 1 / (168.2^2 - u)^2) / 2}
  - {reaction: C C <-> bath, sigma_v: 5.041e-24 / s GeV^-2}
  - {reaction: B C <-> B C, M2: 2.48e-23 * 2495.0^4 * (1 / (2495.0^2 - t)^2 + 1 / (2495.0^2 - u)^2) / 2}
  - {reaction: D C <-> D C, M2: '9.146e-22'}
  - {reaction: D b0 <-> D D, M2: 1.241e-06 * s / (s + 2.62^2)}
  - {reaction: b0 C <-> A B, M2: '1.707e-25'}
  - {reaction: b0 B <-> B b0, M2: 8.63 * 1488.0^4 * (1 / (1488.0^2 - t)^2 + 1 / (1488.0^2 - u)^2) / 2}
  - {reaction: D B <-> D C, M2: '7.015e-23'}
  - {reaction: B D <-> A B, M2: '6.313e-23'}
  - {reaction: b0 C <-> C A, M2: 8.53e-23 * 1763.0^4 * (1 / (1763.0^2 - t)^2 + 1 / (1763.0^2 - u)^2) / 2}
  - {reaction: B D D <-> B D, M2: 0.01133 / (s + 1353.0^2)}
