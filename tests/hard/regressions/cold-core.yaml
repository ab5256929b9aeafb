# Late decays make most of D hot. Its cold quarter decays first, and heats the plasma.
model:
  m_ref: 34.9
  species:
    A: {mass: 34.9, states: 2}
    B: {mass: 31.17, states: 2, initial: absent}
    C: {mass: 24.49, states: 1}
    D: {mass: 0.04817, states: 3}
    b0: {mass: 3.129, states: 4, bath: true}
  processes:
  - {reaction: A <-> B D, width: 1.114e-23}
  - {reaction: C <-> bath, width: 1.38e-20}
  - {reaction: D <-> bath, width: 1.114e-23}
  - {reaction: B B <-> D D, M2: 9.97e-23 * 34.29^4 * (1 / (34.29^2 - t)^2 + 1 / (34.29^2 - u)^2) / 2}
  - {reaction: B B <-> bath, sigma_v: 1.017e-26 / s GeV^-2}
  - {reaction: A A <-> A A, M2: 0.06729 * 70.03^4 * (1 / (70.03^2 - t)^2 + 1 / (70.03^2 - u)^2) / 2}
  - {reaction: C D <-> C D, M2: 0.001709 * s / (s + 15.76^2)}
  - {reaction: A D <-> B b0, M2: '4.075e-24'}
  - {reaction: b0 D <-> b0 C, M2: '0.02988'}
  - {reaction: B B <-> D b0, M2: 4.501e-22 * 34.29^4 * (1 / (34.29^2 - t)^2 + 1 / (34.29^2 - u)^2) / 2}
  - {reaction: B A <-> C b0, M2: 3.081e-24 * 83.9^4 * (1 / (83.9^2 - t)^2 + 1 / (83.9^2 - u)^2) / 2}
  - {reaction: A B <-> b0 D, M2: 7.831e-22 * 81.38^4 * (1 / (81.38^2 - t)^2 + 1 / (81.38^2 - u)^2) / 2}
  - {reaction: C C <-> D D, M2: '0.0002512'}
