model:
  parameters: {alpha: {range: [1e-3, 0.1]}}
  species:
    chi: {mass: 200, states: 2, self_conjugate: false}
    V: {mass: 20 MeV, states: 3, statistics: bose}
  processes:
    - {reaction: chi chi~ <-> V V, M2: 256*pi^2*alpha^2, sommerfeld: {alpha: alpha, mediator: 20 MeV}}
    - {reaction: chi V <-> chi V, M2: 256*pi^2*alpha^2/3*2}
    - {reaction: V <-> bath, width: Gamma}
    - {reaction: chi V V <-> chi V, M2: 1e4*alpha^3/s}
parameters: {alpha: 0.0065, Gamma: 1e-14}
