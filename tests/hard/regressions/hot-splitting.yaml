# Late decays put chi of 30 GeV into its cold gas, where each multiplies by chi chi -> chi chi chi.
model:
  m_ref: 1
  species:
    chi: {mass: 1}
    X: {mass: 60, initial: {Y: 1e-11, T: 100}}
  processes:
  - {reaction: chi chi <-> bath, sigma_v: 3e-27 cm3/s}
  - {reaction: chi chi chi <-> chi chi, M2: 100}
  - {reaction: X <-> chi chi, width: 1e-24}
cosmology: {T_initial: 100}
