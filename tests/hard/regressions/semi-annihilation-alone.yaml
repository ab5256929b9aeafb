# Nothing elastic, and a threshold on the way back that leaves its balance during freeze-out.
model:
  parameters:
    m_chi: {unit: GeV}
    m_phi: {unit: GeV}
  m_ref: m_chi
  species:
    chi: {mass: m_chi, self_conjugate: false}
    phi: {mass: m_phi, bath: true}
  processes:
  - {reaction: chi chi <-> chi~ phi, M2: k^2}
parameters: {m_chi: 369.809, m_phi: 146.066, k: 0.0798996}
