# Early kinetic decoupling on a resonance: the scalar singlet just below half the Higgs mass.
#
# L = -lambda S^2 |H|^2 / 2. The resonance makes annihilation strong at a tiny coupling, but gives no help to
# scattering on fermions, so S leaves kinetic equilibrium while it still annihilates (Binder, Bringmann,
# Gustafsson and Hryczuk, arXiv:1706.07433). Quarks are taken as free, and the Higgs width as constant.

model:
  parameters:
    m_S: {unit: GeV}
    lambda: {range: [1e-5, 1]}
    m_h: {unit: GeV, default: 125.25}
    Gamma_h: {unit: GeV, default: 4.07e-3}
    v: {unit: GeV, default: 246.22}
    m_b: {unit: GeV, default: 4.18}
    m_c: {unit: GeV, default: 1.27}
    m_tau: {unit: GeV, default: 1.777}
  species:
    S: {mass: m_S}
    b: {mass: m_b, states: 6, self_conjugate: false, bath: true}
    c: {mass: m_c, states: 6, self_conjugate: false, bath: true}
    tau: {mass: m_tau, states: 2, self_conjugate: false, bath: true}
  processes:
    - reaction: S S <-> bath
      sigma_v: lambda^2 * v^2 * Gamma_h * sqrt(s) / (s - 2 * m_S^2) / ((s - m_h^2)^2 + (m_h * Gamma_h)^2) GeV^-2
    # Higgs exchange, summed over spins and colours. The antifermions' processes are added.
    - {reaction: S b <-> S b, M2: 6 * lambda^2 * m_b^2 * (4 * m_b^2 - t) / (t - m_h^2)^2}
    - {reaction: S c <-> S c, M2: 6 * lambda^2 * m_c^2 * (4 * m_c^2 - t) / (t - m_h^2)^2}
    - {reaction: S tau <-> S tau, M2: 2 * lambda^2 * m_tau^2 * (4 * m_tau^2 - t) / (t - m_h^2)^2}

parameters:
  m_S: 58
  lambda: 1e-3
