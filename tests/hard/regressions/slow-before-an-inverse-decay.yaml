# B -> C C C makes C that are too slow for C b0 -> B, and those pile up.
model:
  m_ref: 63.49
  species:
    A: {mass: 63.49, states: 3}
    B: {mass: 49.28, states: 2, self_conjugate: false, initial: absent}
    C: {mass: 0.8425, states: 2, self_conjugate: false, initial: absent}
    b0: {mass: 0, states: 1, bath: true}
  processes:
  - {reaction: A <-> bath, width: 1.669e-13}
  - {reaction: B~ <-> C~ b0, width: 2.081e-10}
  - {reaction: B~ <-> C C~ C~, width: 4.98e-15}
  - {reaction: C C~ <-> b0 b0, M2: 1.725e-24 * 2.441^4 * (1 / (2.441^2 - t)^2 + 1 / (2.441^2 - u)^2) / 2}
  - {reaction: C C~ <-> bath, sigma_v: 1.515e-26 / s GeV^-2}
  - {reaction: A C <-> A C, M2: '1.111e-25'}
  - {reaction: A bath <-> A bath, drag: 1.288e-06 * T^6 / (63.49 * (T^2 + 63.49^2)^2)}
  - {reaction: A B <-> C b0, M2: '3.884e-25'}
