# A fast drag holds B at the plasma's temperature while a third of it is condensed.
model:
  m_ref: 150.3
  species:
    A: {mass: 150.3, states: 1}
    B: {mass: 0.9585, states: 1, statistics: bose}
  processes:
  - {reaction: B <-> bath, width: 4.86e-17}
  - {reaction: A A <-> B B, M2: 0.02947 * s / (s + 83.65^2)}
  - {reaction: A A <-> A A, M2: '0.01019'}
  - {reaction: B bath <-> B bath, drag: 2.935e-08 * T^6 / (0.9585 * (T^2 + 0.9585^2)^2)}
  - {reaction: B A <-> B A, M2: '0.001751'}
  - {reaction: B B <-> B B, M2: '7.738e-08'}
