# A light Dirac fermion that freezes out through a dark photon three times as heavy.
#
# `codecay init dark-photon --model` writes the model itself.

model: dark-photon

parameters:
  m_chi: 100 MeV
  m_V: 3 * m_chi
  alpha_D: 0.5

tune:
  parameter: epsilon
  omega_h2: 0.12
