# The rare B draws on the far tail of D, which fast conversions share with C.
model:
  m_ref: 2030.0
  species:
    A: {mass: 2030.0, states: 3, self_conjugate: false}
    B: {mass: 1560.0, states: 1, self_conjugate: false}
    C: {mass: 126.2, states: 3}
    D: {mass: 94.86, states: 1}
    b0: {mass: 0, states: 4, bath: true}
  processes:
  - {reaction: A <-> B C C, width: 1.624e-15}
  - {reaction: C <-> D b0, width: 2.112e-18}
  - {reaction: C <-> bath, width: 1.262e-17}
  - {reaction: D <-> bath, width: 2.805e-20}
  - {reaction: B B~ <-> C C, M2: 4 * 4607.0^4 * (1 / (4607.0^2 - t)^2 + 1 / (4607.0^2 - u)^2) / 2}
  - {reaction: B B <-> B B, M2: 4 * 1716.0^4 * (1 / (1716.0^2 - t)^2 + 1 / (1716.0^2 - u)^2) / 2}
  - {reaction: D D <-> b0 C, M2: '0.001076'}
  - {reaction: A~ C <-> D B~, M2: 1.68 * 3344.0^4 * (1 / (3344.0^2 - t)^2 + 1 / (3344.0^2 - u)^2) / 2}
  - {reaction: D C <-> D b0, M2: 0.002122 * 138.8^4 * (1 / (138.8^2 - t)^2 + 1 / (138.8^2 - u)^2) / 2}
  - {reaction: D C <-> b0 b0, M2: 0.00119 * s / (s + 310.9^2)}
  - {reaction: B B~ <-> B B~, M2: '4'}
