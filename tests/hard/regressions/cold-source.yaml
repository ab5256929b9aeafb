# The plasma still makes slow C while late decays make far faster ones.
model:
  m_ref: 209.7
  species:
    A: {mass: 209.7, states: 3}
    B: {mass: 153.4, states: 1}
    C: {mass: 0.2419, states: 1, initial: absent}
    b0: {mass: 0, states: 1, bath: true}
  processes:
  - {reaction: A <-> C b0, width: 6.116e-22}
  - {reaction: B <-> C b0, width: 3.661e-21}
  - {reaction: C C <-> A A, M2: '1.765e-23'}
  - {reaction: C C <-> bath, sigma_v: 1.279e-24 / s GeV^-2}
  - {reaction: A C <-> A C, M2: 3.803e-24 * 431.2^4 * (1 / (431.2^2 - t)^2 + 1 / (431.2^2 - u)^2) / 2}
  - {reaction: A bath <-> A bath, drag: 4.265e-06 * T^6 / (209.7 * (T^2 + 209.7^2)^2)}
  - {reaction: B C <-> B C, M2: 1.784e-25 * 168.7^4 * (1 / (168.7^2 - t)^2 + 1 / (168.7^2 - u)^2) / 2}
  - {reaction: B bath <-> B bath, drag: 0.0001101 * T^6 / (153.4 * (T^2 + 153.4^2)^2)}
  - {reaction: A A <-> A A, M2: 0.4248 * s / (s + 334.2^2)}
  - {reaction: A A <-> b0 b0, M2: '0.4654'}
  - {reaction: C C <-> C C, M2: 4.621e-24 * s / (s + 0.4075^2)}
  - {reaction: b0 b0 <-> B C, M2: '7.259e-24'}
  - {reaction: B b0 <-> b0 A, M2: '0.0453'}
