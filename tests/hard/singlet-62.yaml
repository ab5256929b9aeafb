# The scalar singlet just below the Higgs pole, scattering on taus only: the classic case of early kinetic decoupling.
model:
  species:
    S: {mass: 62}
    tau: {mass: 1.777, states: 2, self_conjugate: false, bath: true}
  processes:
    - reaction: S S <-> bath
      sigma_v: lam^2 * 246.22^2 * 4.07e-3 * sqrt(s) / (s - 2 * 62^2) / ((s - 125.25^2)^2 + (125.25 * 4.07e-3)^2) GeV^-2
    - {reaction: S tau <-> S tau, M2: 2 * lam^2 * 1.777^2 * (4 * 1.777^2 - t) / (t - 125.25^2)^2}
parameters: {lam: 2.7469e-4}
