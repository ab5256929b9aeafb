# Slow E cannot pass the threshold, and nothing else reaches them. The fast ones stay in balance with D, and hot.
model:
  m_ref: 4.488
  species:
    D: {mass: 4.488, states: 4}
    E: {mass: 0.3713}
  processes:
  - {reaction: D D <-> E E, M2: 2.9e-4}
  - {reaction: E <-> bath, width: 3.408e-19}
