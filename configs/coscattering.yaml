# Coscattering: dark matter is depleted by scattering up into a heavier partner, which annihilates.
#
# The mechanism of D'Agnolo, Pappadopulo and Ruderman (arXiv:1705.08450), here with scalars:
# L = -y chi psi phi^2 / 2 - kappa chi^2 phi^2 / 4, and a light phi in the plasma. The abundance is set when
# chi phi -> psi phi stops. That happens to slow chi first, and elastic scattering is too weak to even it out.

model:
  parameters:
    m_chi: {unit: GeV}
    m_psi: {unit: GeV}
    y: {range: [1e-7, 1e-2]}
  species:
    chi: {mass: m_chi}
    psi: {mass: m_psi, kinetic_equilibrium: true}
    phi: {mass: 0, bath: true}
  processes:
    - {reaction: chi phi <-> psi phi, M2: y^2}
    - {reaction: chi phi <-> chi phi, M2: kappa^2}
    - {reaction: psi psi <-> bath, sigma_v: 1e-22 cm3/s}

parameters:
  m_chi: 10
  m_psi: m_chi * (1 + delta)
  delta: 0.15
  y: 1e-5
  kappa: 1e-7
