# An ELDER: dark matter whose abundance is set when its elastic scattering on the plasma stops.
#
# The mechanism of Kuflik, Perelstein, Rey-Le Lorier and Tsai (arXiv:1512.04545), in the model of `simp`. The 3 <-> 2
# reaction outlasts the drag, and then keeps S warm at a fixed entropy. So Omega hangs on Lambda, and hardly on y.

model:
  parameters:
    m_S: {unit: GeV}
    Lambda: {unit: GeV, range: [10, 1000]}
  species:
    S: {mass: m_S}
  processes:
    - {reaction: S S S <-> S S, M2: y^2 / m_S^2}
    - {reaction: S S <-> S S, M2: lambda^2}
    - {reaction: S bath <-> S bath, drag: T^6 / (m_S * Lambda^4)}

parameters:
  m_S: 20 MeV
  lambda: 10
  y: 300

cosmology:
  T_initial: m_S / 3

tune:
  parameter: Lambda
  omega_h2: 0.12
