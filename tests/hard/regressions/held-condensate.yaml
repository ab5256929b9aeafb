# Three quarters of E are a condensate, while the plasma holds it and after.
model:
  m_ref: 551.9
  species:
    A: {mass: 551.9, states: 2, statistics: fermi}
    B: {mass: 473.4, states: 1, statistics: bose}
    C: {mass: 464.2, states: 3}
    D: {mass: 361.7, states: 2, statistics: fermi}
    E: {mass: 1.299, states: 1, statistics: bose}
  processes:
  - {reaction: A <-> D E, width: 7.463e-13}
  - {reaction: B <-> bath, width: 2.5e-11}
  - {reaction: C <-> E E, width: 1.134e-12}
  - {reaction: C <-> bath, width: 5.375e-11}
  - {reaction: E <-> bath, width: 4.965e-19}
  - {reaction: D D <-> E E, M2: 0.2303 * s / (s + 332.7^2)}
  - {reaction: A C <-> A C, M2: '0.2253'}
  - {reaction: B D <-> B D, M2: '1.797'}
  - {reaction: C C <-> C C, M2: 0.9756 * 510.6^4 * (1 / (510.6^2 - t)^2 + 1 / (510.6^2 - u)^2) / 2}
  - {reaction: C bath <-> C bath, drag: 2.431e-09 * T^6 / (464.2 * (T^2 + 464.2^2)^2)}
  - {reaction: D E <-> D E, M2: 0.09515 * 397.9^4 * (1 / (397.9^2 - t)^2 + 1 / (397.9^2 - u)^2) / 2}
  - {reaction: D bath <-> D bath, drag: 1.549e-08 * T^6 / (361.7 * (T^2 + 361.7^2)^2)}
  - {reaction: E C <-> E C, M2: '0.8229'}
  - {reaction: E bath <-> E bath, drag: 5.1e-06 * T^6 / (1.299 * (T^2 + 1.299^2)^2)}
  - {reaction: C D <-> B D, M2: '0.1764'}
  - {reaction: E B <-> E C, M2: 1.267 * s / (s + 1010.0^2)}
