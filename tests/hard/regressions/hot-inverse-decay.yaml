# Fast particles from a late decay meet the bath in an inverse decay, in a narrow cone.
model:
  m_ref: 1309.0
  species:
    A: {mass: 1309.0, states: 2}
    B: {mass: 898.3, states: 2, statistics: fermi, initial: absent}
    C: {mass: 16.7, states: 2, statistics: fermi, initial: absent}
    D: {mass: 6.446, states: 2, statistics: fermi, initial: absent}
    b0: {mass: 0, states: 4, bath: true}
  processes:
  - {reaction: A <-> C b0, width: 1.513e-21}
  - {reaction: B <-> C b0, width: 4.78e-12}
  - {reaction: B <-> D b0, width: 4.45e-10}
  - {reaction: C <-> D b0, width: 6.796e-14}
  - {reaction: D D <-> B B, M2: '2.648e-24'}
  - {reaction: D D <-> bath, sigma_v: 2.141e-26 / s GeV^-2}
  - {reaction: A A <-> A A, M2: 16 * 3459.0^4 * (1 / (3459.0^2 - t)^2 + 1 / (3459.0^2 - u)^2) / 2}
  - {reaction: C B <-> A D, M2: 1.302e-22 * 1440.0^4 * (1 / (1440.0^2 - t)^2 + 1 / (1440.0^2 - u)^2) / 2}
  - {reaction: A A <-> D C, M2: '1.285e-24'}
  - {reaction: B B <-> A D, M2: 9.882e-22 * 2894.0^4 * (1 / (2894.0^2 - t)^2 + 1 / (2894.0^2 - u)^2) / 2}
