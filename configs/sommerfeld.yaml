# A heavy WIMP whose annihilation is enhanced by a light mediator's Yukawa potential: the Sommerfeld effect.
#
# The factor grows as the pair slows down, so annihilation goes on long after freeze-out. The first bound state
# appears at m_phi = 0.595 alpha m_chi. Near it the factor is resonant, and `check` warns past the unitarity limit.

model:
  parameters:
    m_chi: {unit: GeV}
    m_phi: {unit: GeV}
    a: {range: [1e-28, 1e-24]}
  species:
    chi: {mass: m_chi, states: 2, kinetic_equilibrium: true}
  processes:
    - reaction: chi chi <-> bath
      sigma_v: a cm3/s                                # without the enhancement
      sommerfeld: {alpha: alpha, mediator: m_phi}     # for b * v_lab^2, add `wave: p`

parameters:
  m_chi: 2 TeV
  m_phi: 20
  alpha: 0.03

tune:                     # finds how much less than the thermal cross section is needed
  parameter: a
  omega_h2: 0.12
