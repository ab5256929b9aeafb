# E and F are relativistic when they stop exchanging an asymmetry that is 1e-9 of their number.
model:
  m_ref: 267.5
  species:
    B: {mass: 700}
    D: {mass: 267.5, self_conjugate: false}
    E: {mass: 11.94, self_conjugate: false}
    F: {mass: 4.007, states: 3, self_conjugate: false, asymmetry: 2.821e-11}
  processes:
  - {reaction: B <-> bath, width: 1.0e-9}
  - {reaction: B <-> E E~, width: 1.0e-9}
  - {reaction: B <-> F F~, width: 1.0e-10}
  - {reaction: E E~ <-> bath, sigma_v: 3.759e-24 cm3/s}
  - {reaction: F F~ <-> bath, sigma_v: 2.0e-24 cm3/s}
  - {reaction: F D~ <-> E D~, M2: 0.7878}
  - {reaction: F~ E <-> D F~, M2: 0.3593 * s / (s + 714.2^2)}
