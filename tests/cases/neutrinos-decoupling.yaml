# Neutrino decoupling without oscillations or QED corrections. From the program of Akita, Baur and Ovchynnikov
# (Nudec_LLP_Solver) on 81 nodes; 41 give 3.03414. It also gives a T = 1.399098, and energy densities 0.949%
# (nu_e) and 0.398% (nu_mu) above those of instant decoupling. Here no neutrino is part of the plasma, so
# delta_N_eff is N_eff.
config:
  model:
    m_ref: m_e
    species:
      nu_e: {mass: 0, self_conjugate: false, statistics: fermi}
      nu_mu: {mass: 0, self_conjugate: false, statistics: fermi}
      nu_tau: {mass: 0, self_conjugate: false, statistics: fermi}
      e: {mass: m_e, states: 2, self_conjugate: false, statistics: fermi, bath: true}
    processes:
    - {reaction: nu_e nu_e~ <-> e e~, M2: 32 * G_F^2 * ((w + 1/2)^2 * (u - m_e^2)^2 + w^2 * (t - m_e^2)^2 + 2 * (w + 1/2)
        * w * m_e^2 * s)}
    - {reaction: nu_e e <-> nu_e e, M2: 32 * G_F^2 * ((w + 1/2)^2 * (s - m_e^2)^2 + w^2 * (u - m_e^2)^2 + 2 * (w + 1/2) *
        w * m_e^2 * t)}
    - {reaction: nu_e e~ <-> nu_e e~, M2: 32 * G_F^2 * ((w + 1/2)^2 * (u - m_e^2)^2 + w^2 * (s - m_e^2)^2 + 2 * (w + 1/2)
        * w * m_e^2 * t)}
    - {reaction: nu_e nu_e <-> nu_e nu_e, M2: 32 * G_F^2 * s^2}
    - {reaction: nu_e nu_e~ <-> nu_e nu_e~, M2: 32 * G_F^2 * u^2}
    - {reaction: nu_mu nu_mu~ <-> e e~, M2: 32 * G_F^2 * ((w - 1/2)^2 * (u - m_e^2)^2 + w^2 * (t - m_e^2)^2 + 2 * (w - 1/2)
        * w * m_e^2 * s)}
    - {reaction: nu_mu e <-> nu_mu e, M2: 32 * G_F^2 * ((w - 1/2)^2 * (s - m_e^2)^2 + w^2 * (u - m_e^2)^2 + 2 * (w - 1/2)
        * w * m_e^2 * t)}
    - {reaction: nu_mu e~ <-> nu_mu e~, M2: 32 * G_F^2 * ((w - 1/2)^2 * (u - m_e^2)^2 + w^2 * (s - m_e^2)^2 + 2 * (w - 1/2)
        * w * m_e^2 * t)}
    - {reaction: nu_mu nu_mu <-> nu_mu nu_mu, M2: 32 * G_F^2 * s^2}
    - {reaction: nu_mu nu_mu~ <-> nu_mu nu_mu~, M2: 32 * G_F^2 * u^2}
    - {reaction: nu_tau nu_tau~ <-> e e~, M2: 32 * G_F^2 * ((w - 1/2)^2 * (u - m_e^2)^2 + w^2 * (t - m_e^2)^2 + 2 * (w - 1/2)
        * w * m_e^2 * s)}
    - {reaction: nu_tau e <-> nu_tau e, M2: 32 * G_F^2 * ((w - 1/2)^2 * (s - m_e^2)^2 + w^2 * (u - m_e^2)^2 + 2 * (w - 1/2)
        * w * m_e^2 * t)}
    - {reaction: nu_tau e~ <-> nu_tau e~, M2: 32 * G_F^2 * ((w - 1/2)^2 * (u - m_e^2)^2 + w^2 * (s - m_e^2)^2 + 2 * (w - 1/2)
        * w * m_e^2 * t)}
    - {reaction: nu_tau nu_tau <-> nu_tau nu_tau, M2: 32 * G_F^2 * s^2}
    - {reaction: nu_tau nu_tau~ <-> nu_tau nu_tau~, M2: 32 * G_F^2 * u^2}
    - {reaction: nu_e nu_mu <-> nu_e nu_mu, M2: 8 * G_F^2 * s^2}
    - {reaction: nu_e nu_mu~ <-> nu_e nu_mu~, M2: 8 * G_F^2 * u^2}
    - {reaction: nu_e nu_e~ <-> nu_mu nu_mu~, M2: 8 * G_F^2 * u^2}
    - {reaction: nu_e nu_tau <-> nu_e nu_tau, M2: 8 * G_F^2 * s^2}
    - {reaction: nu_e nu_tau~ <-> nu_e nu_tau~, M2: 8 * G_F^2 * u^2}
    - {reaction: nu_e nu_e~ <-> nu_tau nu_tau~, M2: 8 * G_F^2 * u^2}
    - {reaction: nu_mu nu_tau <-> nu_mu nu_tau, M2: 8 * G_F^2 * s^2}
    - {reaction: nu_mu nu_tau~ <-> nu_mu nu_tau~, M2: 8 * G_F^2 * u^2}
    - {reaction: nu_mu nu_mu~ <-> nu_tau nu_tau~, M2: 8 * G_F^2 * u^2}
  parameters: {m_e: 0.0005109989, G_F: 1.1663787e-05, w: 0.231}
  solver: {accuracy: 0.0001}
  cosmology: {dof: photons-and-electrons, T_initial: 0.01}
expect:
- {summary: delta_N_eff, value: 3.03406, tolerance: 0.0003}
