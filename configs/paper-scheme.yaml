# The benchmark by the paper's own scheme, at its own settings: a long run, with 1.5 GB of tables.
#
# Every value under solver.paper is the default. After an interruption, the same command goes on.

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
    start_omega_h2: 45.78   # start from Maxwell-Boltzmann where the density of A has fallen to this
    momenta: 2001           # nodes of each grid
    tail: 1e-25             # the Boltzmann factor at the top of the first grids
    table_points: 400       # on each of the three axes of W
    sum_points: 50          # in each of the two sums
    interpolation: linear   # of f3; or log
    epsilon: 1e-3           # the tolerance of a step
    largest_step: 0.1
    x_last: 5000
