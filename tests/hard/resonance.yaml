# A resonance between tracked species, 0.5% above threshold.
model:
  species: {chi: {mass: 0.253783}, phi: {mass: 0.200202}}
  processes:
    - {reaction: chi chi <-> phi phi, M2: 3.89545e-6^2 * 0.510304^4 / ((s - 0.510304^2)^2 + (0.510304 * 0.000843218)^2)}
    - {reaction: chi phi <-> chi phi, M2: 8.51325e-6^2}
    - {reaction: phi <-> bath, width: 1.39497e-17 * 0.200202}
