# Conversion-driven freeze-out with a t-channel conversion.
model:
  species:
    chi: {mass: 500, states: 2}
    sb: {mass: 510, states: 3, self_conjugate: false, kinetic_equilibrium: true}
    b: {mass: 4.18, states: 6, self_conjugate: false, bath: true}
    g: {mass: 0, states: 16, bath: true}
  processes:
    - {reaction: sb <-> chi b, width: lam^2 * (510^2-500^2-4.18^2) * sqrt((510^2-504.18^2)*(510^2-495.82^2)) / (16*pi*510^3)}
    - {reaction: chi g <-> sb b~, M2: 8 * 1.3 * lam^2 * (s - 500^2) / (4.18^2 - t)}
    - {reaction: sb sb~ <-> bath, sigma_v: 14*pi*0.1^2/(27*510^2) GeV^-2}
parameters: {lam: 2.6e-7}
