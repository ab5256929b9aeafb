# A Dirac fermion chi that freezes in through a massless vector mixed with hypercharge.
# kappa is its electric charge in units of e. As in the benchmark of direct detection, all is at leading order, with
# alpha at zero momentum.
standard_model: true
parameters:
  m_chi: {unit: GeV, range: [1e-3, 1e4], label: $m_\chi$}
  kappa: {range: [1e-13, 1e-9], label: $\kappa$}
  # 1: all quarks scatter, down to the QCD transition. 0: only u, d and s, and only above 0.6 GeV.
  quark_scattering: {default: 1, limits: [0, 1], label: Quark scattering}
species:
  chi: {mass: m_chi, states: 2, self_conjugate: false, initial: absent, label: $\chi$}
define:
  to_muons: 4 * pi / 3 * alpha_em^2 * kappa^2 * (s + 2 * m_chi^2) / (s * (s - 2 * m_chi^2))
  electroweak: R_leptons(sqrt(s)) + R_weak(sqrt(s))
  # The plasma has free quarks above the QCD transition, and hadrons below it.
  hot: deconfined(T) * (electroweak + R_quarks(sqrt(s)))
  cold: (1 - deconfined(T)) * (electroweak + R_hadrons(sqrt(s)))
processes:
  - reaction: chi chi~ <-> bath
    sigma_v: to_muons * (hot + cold) GeV^-2
  - reaction: chi bath <-> chi bath
    drag: kappa^2 * drag_vector(T, m_chi, 0, quark_scattering)
warnings:
  - when: m_chi < 1e-3
    text: Below 1 MeV the decay of plasmons makes much of chi, or most, and this model leaves it out.
