# A decay 0.13% above its threshold, and nothing elastic.
model:
  species: {chi: {mass: m_chi}, phi: {mass: m_phi}}
  processes:
    - {reaction: phi <-> chi chi, width: y^2 * m_phi * sqrt(1 - 4 * m_chi^2 / m_phi^2) / (32 * pi)}
    - {reaction: phi <-> bath, width: 1.49352e-10 * m_phi}
parameters: {m_chi: 2338.27, m_phi: 4682.56, y: 4.24921e-4}
