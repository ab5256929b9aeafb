# Sub-threshold annihilation: a scalar a little lighter than the Higgs boson, into which it annihilates.
#
# L = -lambda S^2 h^2 / 4. Only the fastest S can annihilate, and the Higgs bosons that would refill that
# tail are as rare as S itself. The tail empties, annihilation stalls, and more is left than the
# Maxwell-Boltzmann solution says.

model:
  parameters:
    m_S: {unit: GeV}
    m_h: {unit: GeV, default: 125.25}
    lambda: {range: [0.01, 10]}
  species:
    S: {mass: m_S}
    h: {mass: m_h, bath: true}
  processes:
    - {reaction: S S <-> h h, M2: lambda^2}
    - {reaction: S h <-> S h, M2: lambda^2}

parameters:
  m_S: 115
  lambda: 1
