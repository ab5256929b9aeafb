# The benchmark by the paper's scheme on coarse grids: about a minute, and no tables of W.

model: codecay

parameters:
  m_A: 200
  m_B: 198
  Gamma_B: 1e-18
  lambda_Bh: 1e-2

tune:
  parameter: lambda_AB
  omega_h2: 0.12

solver:
  method: paper
  paper:
    interpolation: log      # keeps equilibrium exact, which is what allows few momenta
    closed_form: true       # W itself, with no error from a table
    momenta: 301
    tail: 1e-12
    sum_points: 25
    largest_step: 0.5
    x_last: 600             # later, A is too cold for this grid of B; the Maxwell-Boltzmann equations go on
