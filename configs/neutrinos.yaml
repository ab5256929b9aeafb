# Neutrino decoupling in the Standard Model, without oscillations or QED corrections: N_eff = 3.034.
#
# No neutrino is part of this plasma, so delta_N_eff is N_eff itself. Particles that share a distribution are one
# species here, which saves reactions: nu_e with its antiparticle, nu_x for the other two flavours, and e with the
# positron. Each M2 is the four-fermion amplitude, summed over all the states that its legs stand for.

model:
  parameters:
    m_e: {unit: GeV}
    G_F: {unit: GeV^-2}
  m_ref: m_e
  define:                 # gL^2 + gR^2 and gL gR, with gR = w and gL = w +- 1/2
    squares_e: (w + 1/2)^2 + w^2
    squares_x: (w - 1/2)^2 + w^2
    product_e: (w + 1/2) * w
    product_x: (w - 1/2) * w
    tu: (t - m_e^2)^2 + (u - m_e^2)^2
    su: (s - m_e^2)^2 + (u - m_e^2)^2
  species:
    nu_e: {mass: 0, states: 2, statistics: fermi}
    nu_x: {mass: 0, states: 4, statistics: fermi}
    e: {mass: m_e, states: 4, statistics: fermi, bath: true}
  processes:
    - {reaction: nu_e nu_e <-> e e, M2: 64 * G_F^2 * (squares_e * tu + 4 * product_e * m_e^2 * s)}
    - {reaction: nu_x nu_x <-> e e, M2: 128 * G_F^2 * (squares_x * tu + 4 * product_x * m_e^2 * s)}
    - {reaction: nu_e e <-> nu_e e, M2: 64 * G_F^2 * (squares_e * su + 4 * product_e * m_e^2 * t)}
    - {reaction: nu_x e <-> nu_x e, M2: 128 * G_F^2 * (squares_x * su + 4 * product_x * m_e^2 * t)}
    - {reaction: nu_e nu_e <-> nu_e nu_e, M2: 64 * G_F^2 * (s^2 + t^2 + u^2)}
    - {reaction: nu_x nu_x <-> nu_x nu_x, M2: 192 * G_F^2 * (s^2 + t^2 + u^2)}
    - {reaction: nu_e nu_x <-> nu_e nu_x, M2: 32 * G_F^2 * (s^2 + u^2)}
    - {reaction: nu_e nu_e <-> nu_x nu_x, M2: 32 * G_F^2 * (t^2 + u^2)}

parameters:
  m_e: 0.5109989 MeV
  G_F: 1.1663787e-5
  w: 0.231                # sin^2 of the weak mixing angle

cosmology:
  dof: photons-and-electrons
  T_initial: 10 MeV

solver:
  accuracy: 1e-4
