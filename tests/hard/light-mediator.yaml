# Dirac dark matter that annihilates to a light vector.
model:
  parameters: {al: {range: [1e-3, 0.5]}}
  species:
    chi: {mass: m, states: 2, self_conjugate: false}
    V: {mass: mV, states: 3}
  processes:
    - reaction: chi chi~ <-> V V
      M2: 8*(4*pi*al)^2*((m^2-u)/(m^2-t) + (m^2-t)/(m^2-u) + 4*m^2*(1/(m^2-t)+1/(m^2-u)) - 4*m^4*(1/(m^2-t)+1/(m^2-u))^2)
    - reaction: chi V <-> chi V
      M2: 8*(4*pi*al)^2*((m^2-u)/(s-m^2) + (s-m^2)/(m^2-u) + 4*m^2*(1/(s-m^2)-1/(m^2-u)) + 4*m^4*(1/(s-m^2)-1/(m^2-u))^2)
    - {reaction: V <-> bath, width: GV}
parameters: {m: 1000, mV: 1, GV: 1e-9, al: 0.035}
