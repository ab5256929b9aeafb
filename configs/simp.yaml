# A SIMP: dark matter that freezes out of 3 <-> 2 reactions, while the plasma takes up their heat.
#
# The mechanism of Hochberg, Kuflik, Volansky and Wacker (arXiv:1402.5143), here with a real scalar. The drag is
# that of a contact interaction with light plasma particles, at the scale Lambda. Weaken it and you get `elder`.

model:
  parameters:
    m_S: {unit: GeV}
    Lambda: {unit: GeV}
    y: {range: [1, 1e4]}
  species:
    S: {mass: m_S}
  processes:
    - {reaction: S S S <-> S S, M2: y^2 / m_S^2}
    - {reaction: S S <-> S S, M2: lambda^2}
    - {reaction: S bath <-> S bath, drag: T^6 / (m_S * Lambda^4)}

parameters:
  m_S: 40 MeV
  lambda: 5
  Lambda: 10

cosmology:
  T_initial: m_S / 3

tune:
  parameter: y
  omega_h2: 0.12
