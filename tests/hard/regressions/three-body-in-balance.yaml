# Slow parents decay to E with little energy to spare, and inverse decays take those back.
model:
  m_ref: 1217.0
  species:
    A: {mass: 1217.0, states: 1, initial: absent}
    B: {mass: 236.3, states: 2, initial: absent}
    C: {mass: 212.0, states: 2}
    D: {mass: 3.907, states: 2}
    E: {mass: 3.523, states: 2, initial: absent}
  processes:
  - {reaction: A <-> bath, width: 1.06e-13}
  - {reaction: B <-> D D D, width: 6.84e-14}
  - {reaction: B <-> C E E, width: 6.99e-14}
  - {reaction: C <-> D D D, width: 2.251e-12}
  - {reaction: D D <-> bath, sigma_v: 5.63e-25 cm3/s}
  - {reaction: E E <-> bath, sigma_v: 3.626e-25 / s GeV^-2}
  - {reaction: C E <-> C E, M2: '5.858e-22'}
  - {reaction: C bath <-> C bath, drag: 1.722e-05 * T^6 / (212.0 * (T^2 + 212.0^2)^2)}
  - {reaction: D C <-> D C, M2: '0.885'}
  - {reaction: D bath <-> D bath, drag: 2.774e-08 * T^6 / (3.907 * (T^2 + 3.907^2)^2)}
  - {reaction: C D <-> E C, M2: '1.101e-25'}
  - {reaction: C B <-> E C, M2: '2.114e-22'}
