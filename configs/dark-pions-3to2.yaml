# Dark pions with a 3 <-> 2 reaction, which eats pions and heats the rest until the neutral ones decay.
#
# The sector of `dark-pions`. A vacuum angle gives five-meson vertices of order m^2 / f_pi^3. One channel stands for
# them all here, and theta takes up its coefficient.

model:
  parameters:
    m_pi: {unit: GeV}
    m_0: {unit: GeV}
    m_eta: {unit: GeV}
    f_pi: {unit: GeV, range: [30, 1000]}
    Gamma_0: {unit: GeV}
    Gamma_eta: {unit: GeV}
  species:
    pic: {mass: m_pi, self_conjugate: false}    # pi+, and pic~ is pi-
    pi0: {mass: m_0}
    eta: {mass: m_eta}
  processes:
    - {reaction: pic pic~ <-> pi0 pi0, M2: (s - m_0^2)^2 / f_pi^4}
    - {reaction: pic pi0 <-> pic pi0, M2: (t - m_0^2)^2 / f_pi^4}
    - {reaction: pic pic <-> pic pic, M2: (s - 2 * m_pi^2)^2 / f_pi^4}
    - {reaction: pic pic~ <-> pic pic~, M2: (u - 2 * m_pi^2)^2 / f_pi^4}
    - {reaction: pi0 pi0 <-> pi0 pi0, M2: m_0^4 / f_pi^4}
    - {reaction: eta eta <-> pic pic~, M2: m_0^4 / (9 * f_pi^4)}
    - {reaction: eta eta <-> pi0 pi0, M2: m_0^4 / (9 * f_pi^4)}
    - {reaction: eta pic <-> eta pic, M2: m_0^4 / (9 * f_pi^4)}
    - {reaction: eta pi0 <-> eta pi0, M2: m_0^4 / (9 * f_pi^4)}
    - {reaction: pic pic~ pi0 <-> eta pi0, M2: theta^2 * m_0^4 / f_pi^6}
    - {reaction: pi0 pi0 <-> bath, sigma_v: 1e-30 cm3/s}
    - {reaction: pi0 <-> bath, width: Gamma_0}
    - {reaction: eta <-> bath, width: Gamma_eta}

parameters:
  m_pi: 100
  m_0: 98
  m_eta: 110
  f_pi: 220
  theta: 0.1
  Gamma_0: 1e-18
  Gamma_eta: 1e-18

cosmology:
  T_initial: m_pi / 3
