# The standard WIMP: a Majorana fermion that annihilates to the plasma and keeps its temperature.
#
# This is the calculation that other relic-abundance codes do. For p-wave annihilation write
# `sigma_v: b * v_lab^2 cm3/s`; for a Dirac fermion, `self_conjugate: false` and `chi chi~ <-> bath`.

model:
  parameters:
    m_chi: {unit: GeV}
    a: {range: [1e-28, 1e-23]}
  species:
    chi: {mass: m_chi, states: 2, kinetic_equilibrium: true}
  processes:
    - {reaction: chi chi <-> bath, sigma_v: a cm3/s}

parameters:
  m_chi: 100

tune:                     # finds the thermal cross section
  parameter: a
  omega_h2: 0.12
