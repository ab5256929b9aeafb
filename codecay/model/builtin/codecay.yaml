# Co-decaying dark matter (Beauchesne and Chiang, arXiv:2401.03657). The complex scalar A converts into the
# real scalar B, which decays to the plasma and meets it through the Higgs portal.
parameters:
  m_A: {unit: GeV, range: [1, 1e4]}
  m_B: {unit: GeV}
  m_h: {unit: GeV, default: 125.25}
  Gamma_B: {unit: GeV, range: [1e-24, 1e-10]}
  lambda_AB: {range: [1e-3, 30]}
  lambda_Bh: {range: [1e-4, 1]}
  lambda_AA: {default: 0}
  lambda_BB: {default: 0}
m_ref: m_A
species:
  A: {mass: m_A, self_conjugate: false}
  B: {mass: m_B}
  h: {mass: m_h, bath: true}
processes:
  - {reaction: A A~ <-> B B, M2: lambda_AB^2}
  - {reaction: A B <-> A B, M2: lambda_AB^2}
  - {reaction: B B <-> h h, M2: lambda_Bh^2}
  - {reaction: B h <-> B h, M2: lambda_Bh^2}
  - {reaction: A A <-> A A, M2: lambda_AA^2}
  - {reaction: A A~ <-> A A~, M2: lambda_AA^2}
  - {reaction: B B <-> B B, M2: lambda_BB^2}
  - {reaction: B <-> bath, width: Gamma_B}
