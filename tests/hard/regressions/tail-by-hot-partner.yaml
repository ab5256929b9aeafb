# The last few E are hot, and rarely hit a D. Yet they fill the tail of D from which the rare C is made.
model:
  m_ref: 360.7
  species:
    C: {mass: 28.38, states: 3}
    D: {mass: 19.69, states: 3}
    E: {mass: 18.56}
  processes:
  - {reaction: C C <-> bath, sigma_v: 4.684e-26 cm3/s}
  - {reaction: E <-> bath, width: 6.082e-19}
  - {reaction: D D <-> E E, M2: 0.000987}
  - {reaction: D E <-> D E, M2: 0.0005736}
  - {reaction: E E <-> E E, M2: 0.0008621}
  - {reaction: D bath <-> D bath, drag: 8.254e-09 * T^6 / (19.69 * (T^2 + 19.69^2)^2)}
  - {reaction: D D <-> C D, M2: 0.02606}
