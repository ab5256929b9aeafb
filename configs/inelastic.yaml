# Inelastic dark matter: two Majorana states that coannihilate, of which the heavier decays to three bodies.
#
# The model of Tucker-Smith and Weiner (hep-ph/0101138). A heavy vector couples chi1 to chi2, which gives the contact
# terms G (chi1 gamma chi2)(e gamma e) and G_D (chi1 gamma chi2)^2 / 2. The electron's mass is neglected, and the
# dark conversion is taken at rest.

model:
  parameters:
    m_1: {unit: GeV}
    m_2: {unit: GeV}
    G: {unit: GeV^-2, range: [1e-4, 1]}
    G_D: {unit: GeV^-2}
  define:
    r: m_1 / m_2
    phase_space: 1 - 8 * r^2 + 8 * r^6 - r^8 - 24 * r^4 * log(r)
    mass_flip: 2 * r * (1 + 9 * r^2 - 9 * r^4 - r^6 + 12 * r^2 * (1 + r^2) * log(r))
  species:
    chi1: {mass: m_1, states: 2}
    chi2: {mass: m_2, states: 2}
    e: {mass: 0, states: 2, self_conjugate: false, bath: true}
  processes:
    - reaction: chi1 chi2 <-> e e~
      M2: 8 * G^2 * ((t - m_1^2) * (t - m_2^2) + (u - m_1^2) * (u - m_2^2) + 2 * m_1 * m_2 * s)
    - reaction: chi1 e <-> chi2 e
      M2: 8 * G^2 * ((s - m_1^2) * (s - m_2^2) + (u - m_1^2) * (u - m_2^2) + 2 * m_1 * m_2 * t)
    - reaction: chi2 <-> chi1 e e~
      width: G^2 * m_2^5 * (phase_space - mass_flip) / (384 * pi^3)
      shape: (s12 - m_1^2) * (m_2^2 - s12) + (s13 - m_1^2) * (m_2^2 - s13) - 2 * m_1 * m_2 * s23
    - {reaction: chi2 chi2 <-> chi1 chi1, M2: 64 * G_D^2 * m_1^2 * m_2^2}

parameters:
  m_1: 80 MeV
  m_2: m_1 * (1 + delta)
  delta: 0.2
  G_D: 1

cosmology:
  T_initial: m_1 / 3

tune:
  parameter: G
  omega_h2: 0.12
