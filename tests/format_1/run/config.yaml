format_version: 1
model:
  parameters:
    m_A:
      unit: GeV
      range: [1, 10000]
    m_B: {unit: GeV}
    m_h: {unit: GeV, default: 125.25}
    Gamma_B:
      unit: GeV
      range: [1.0e-24, 1.0e-10]
    lambda_AB:
      range: [0.001, 30]
    lambda_Bh:
      range: [0.0001, 1]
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
parameters: {Gamma_B: 1.0e-18, lambda_Bh: 0.01, m_A: 200, m_B: 198}
tune:
  parameter: lambda_AB
  omega_h2: 0.12
  against: thermal
  range: [0.001, 30]
cosmology: {dof: saikawa-shirai, backreaction: true, T_initial: null}
solver: {method: conservative, accuracy: 0.001, x_start: null, x_end: null}
output:
  x: []
  snapshots: [150, 200]
