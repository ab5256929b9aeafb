# Conversion-driven freeze-out: a feebly coupled Majorana fermion beside a coloured scalar, from a Lagrangian.
#
# The model of Garny, Heisig, Luelf and Vogl (arXiv:1705.09292). S annihilates through QCD, and chi can follow
# only by converting into it. The abundance is set when that stops.

model:
  standard_model: true
  parameters:
    lambda: {range: [3e-8, 1e-5]}
  species:
    chi: {mass: m_chi, spin: 1/2}
    S: {mass: m_S, spin: 0, charge: -1/3, colour: 3}
  lagrangian:
    - -lambda * S~ * bar(chi) * PR * bottom + h.c.

parameters:
  m_chi: 500
  m_S: 510
  lambda: 3.5e-7
