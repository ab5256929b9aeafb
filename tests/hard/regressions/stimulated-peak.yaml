# Stimulated decays put a third of D, which never scatters, into a peak that is narrower than the first cell.
model:
  m_ref: 78.29
  species:
    B: {mass: 75.04, states: 3, initial: absent}
    C: {mass: 62.91, statistics: bose, initial: absent}
    D: {mass: 4.555, states: 3, statistics: bose}
    E: {mass: 0.08795, statistics: bose, initial: absent}
  processes:
  - {reaction: B <-> C D D, width: 1.783e-14}
  - {reaction: B <-> bath, width: 7.772e-15}
  - {reaction: C <-> D E, width: 3.517e-14}
  - {reaction: C <-> bath, width: 6.474e-18}
  - {reaction: D <-> E E E, width: 1.114e-23}
