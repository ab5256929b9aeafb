# A is a light Bose gas that the plasma holds at mu = 0, where it is all but critical.
model:
  m_ref: 68.76
  species:
    A: {mass: 68.76, states: 3, statistics: bose}
    B: {mass: 38.18, states: 2, statistics: fermi, initial: absent}
    b0: {mass: 0, states: 4, bath: true, statistics: bose}
  processes:
  - {reaction: A <-> bath, width: 2.098e-12}
  - {reaction: B B <-> b0 b0, M2: '3.261e-24'}
  - {reaction: B B <-> bath, sigma_v: 7.093e-25 / s GeV^-2}
  - {reaction: A b0 <-> A b0, M2: '0.7758'}
  - {reaction: B B <-> b0 A, M2: '4.512e-22'}
  - {reaction: B A <-> B A, M2: '1.284e-25'}
  - {reaction: A A <-> b0 A, M2: 0.01249 * 75.64^4 * (1 / (75.64^2 - t)^2 + 1 / (75.64^2 - u)^2) / 2}
