# Annihilation makes a few hot A. They knock on chi, which cools on the many cold A of about its own mass.
model:
  standard_model: true
  species:
    chi: {mass: 100, spin: 1/2, self_conjugate: false}
    A: {mass: 80, spin: 0}
  lagrangian:
    - -i * A * bar(chi) * gamma5 * chi
    - -i * 1e-9 * A * bar(tau) * gamma5 * tau
