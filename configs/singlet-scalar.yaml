# The scalar singlet behind the Higgs portal, just below the Higgs pole, where it leaves kinetic equilibrium early.
#
# `codecay init singlet-scalar --model` writes the model itself.

model: singlet-scalar

parameters:
  m_S: 57 GeV
  quark_scattering: 1     # the most there can be; 0 is the least

tune:                     # the coupling that the textbook calculation would choose
  parameter: lambda_hS
  omega_h2: 0.12
  against: standard       # or phase-space, for the one that really gives 0.12
