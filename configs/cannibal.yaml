# A cannibal: a hidden scalar that never meets the plasma, and keeps warm by turning its own mass into heat.
#
# The mechanism of Carlson, Machacek and Hall (ApJ 398 (1992) 43). While 3 <-> 2 is fast, T_S falls only as the
# logarithm of the scale factor. The sector starts xi times as hot as the plasma, which sets the abundance.

model:
  parameters:
    m_S: {unit: GeV}
  species:
    S:
      mass: m_S
      statistics: bose
      initial: {f: 1 / (exp(sqrt(p^2 + m_S^2) / (xi * T)) - 1)}
  processes:
    - {reaction: S S S <-> S S, M2: lambda^3 / m_S^2}
    - {reaction: S S <-> S S, M2: lambda^2}

parameters:
  m_S: 10 MeV
  lambda: 0.1
  xi: 0.03

cosmology:
  T_initial: m_S / xi     # where T_S = m_S
