# A Dirac fermion chi that freezes out through a heavier vector V.
# V mixes with hypercharge, so that far below the Z it couples to epsilon e times the electric charge. alpha_D is its
# coupling to chi. All is at leading order in epsilon.
standard_model: true
parameters:
  m_chi: {unit: GeV, range: [1e-2, 1e3], label: $m_\chi$}
  m_V: {unit: GeV, label: $m_V$}
  epsilon: {range: [1e-9, 0.3], label: $\epsilon$}
  alpha_D: {range: [1e-6, 1], label: $\alpha_D$}
  # 1: all quarks scatter, down to the QCD transition. 0: only u, d and s, and only above 0.6 GeV.
  quark_scattering: {default: 1, limits: [0, 1], label: Quark scattering}
species:
  chi: {mass: m_chi, states: 2, self_conjugate: false, label: $\chi$}
define:
  R_of_s: R_leptons(sqrt(s)) + R_hadrons(sqrt(s)) + R_weak(sqrt(s))
  visible: alpha_em * epsilon^2 * (R_leptons(m_V) + R_hadrons(m_V) + R_weak(m_V))
  invisible: alpha_D * (1 + 2 * m_chi^2 / m_V^2) * sqrt(max(0, 1 - 4 * m_chi^2 / m_V^2))
  Gamma_V: m_V / 3 * (visible + invisible)
  resonance: (s - m_V^2)^2 + m_V^2 * Gamma_V^2
  via_V: 4 * pi / 3 * alpha_em * epsilon^2 * s * (s + 2 * m_chi^2) * R_of_s / resonance
  # To V V, which counts if V can only decay to the plasma.
  s_V: max(s, 4 * m_V^2)
  beta_chi: v_lab * (1 - 2 * m_chi^2 / s)
  beta_V: sqrt(max(0, 1 - 4 * m_V^2 / s))
  poles: m_V^4 + m_chi^2 * (s_V - 4 * m_V^2)
  logarithm: 2 * asinh(s * beta_chi * beta_V / (2 * sqrt(poles))) / (s * beta_chi)
  to_VV: >-
    2 * pi * alpha_D * step(2 * m_chi - m_V)
    * (logarithm * (s_V^2 + 4 * m_chi^2 * (s_V - 2 * m_V^2) - 8 * m_chi^4 + 4 * m_V^4) / (s_V - 2 * m_V^2)
    - beta_V * (s_V * m_chi^2 + 2 * m_V^4 + 4 * m_chi^4) / poles)
  # Self-scattering, as Moller's and Bhabha's.
  s_2: (s - 2 * m_chi^2)^2
  t_2: (t - 2 * m_chi^2)^2
  u_2: (u - 2 * m_chi^2)^2
  t_channel: (s_2 + u_2 + 4 * m_chi^2 * t) / (t - m_V^2)^2
processes:
  - reaction: chi chi~ <-> bath
    sigma_v: alpha_D * (via_V + to_VV) / (s - 2 * m_chi^2) GeV^-2
  - reaction: chi bath <-> chi bath
    drag: epsilon^2 * alpha_D / alpha_em * drag_vector(T, m_chi, m_V, quark_scattering)
  - reaction: chi chi <-> chi chi
    M2: >-
      128 * pi^2 * alpha_D^2 * (t_channel + (s_2 + t_2 + 4 * m_chi^2 * u) / (u - m_V^2)^2
      + 2 * (s - 2 * m_chi^2) * (s - 6 * m_chi^2) / ((t - m_V^2) * (u - m_V^2)))
  - reaction: chi chi~ <-> chi chi~
    M2: >-
      128 * pi^2 * alpha_D^2 * (t_channel + (t_2 + u_2 + 4 * m_chi^2 * s
      + 2 * (u - 2 * m_chi^2) * (u - 6 * m_chi^2) * (s - m_V^2) / (t - m_V^2)) / resonance)
warnings:
  - when: m_V < 2 * m_chi
    text: >-
      V cannot decay to chi chi~, and this model takes it to stay in equilibrium with the plasma. It leaves out
      3 <-> 2 reactions and the Sommerfeld factor, which can count here. To follow V, make it a species.
  - when: abs(epsilon) > 0.1
    text: epsilon is above 0.1, and this model holds at leading order in it.
  - when: abs(m_V - m_Z) < abs(epsilon) * m_Z
    text: V is so close to the Z that they mix strongly, and this model holds at leading order in epsilon.
  - when: m_chi < 0.01
    text: Below 10 MeV chi annihilates as the neutrinos decouple, and a plasma with one temperature does not hold.
