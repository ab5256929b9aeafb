# Asymmetric dark matter: annihilation removes the antiparticles, and leaves the excess of particles.
#
# With a few times the thermal cross section, some antiparticles survive: `Y_chi_anti` in yields.csv. The drag is that
# of a contact interaction with light plasma particles, at the scale Lambda.

model:
  parameters:
    m_chi: {unit: GeV}
    Lambda: {unit: GeV}
    eta: {range: [1e-12, 1e-9]}
  species:
    chi: {mass: m_chi, states: 2, self_conjugate: false, asymmetry: eta}
  processes:
    - {reaction: chi chi~ <-> bath, sigma_v: a cm3/s}
    - {reaction: chi bath <-> chi bath, drag: T^6 / (m_chi * Lambda^4)}

parameters:
  m_chi: 5
  a: 1.5e-25
  Lambda: 150

tune:                     # finds an asymmetry close to the baryons'
  parameter: eta
  omega_h2: 0.12
