# A light, fast-scattering gas whose temperature sets the abundance exponentially.
model:
  m_ref: 962.5
  species:
    A: {mass: 962.5, states: 1}
    B: {mass: 4.319, states: 3}
  processes:
  - {reaction: B <-> bath, width: 2.312e-13}
  - {reaction: A A <-> B B, M2: 1.383 * 2570.0^4 * (1 / (2570.0^2 - t)^2 + 1 / (2570.0^2 - u)^2) / 2}
  - {reaction: A B <-> A B, M2: '0.2739'}
  - {reaction: A bath <-> A bath, drag: 8.739e-06 * T^6 / (962.5 * (T^2 + 962.5^2)^2)}
  - {reaction: B B <-> B B, M2: 0.0006665 * 9.663^4 * (1 / (9.663^2 - t)^2 + 1 / (9.663^2 - u)^2) / 2}
  - {reaction: A A <-> A A, M2: '4'}
