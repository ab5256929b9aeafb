# A millicharged fermion that freezes in: the benchmark of direct detection through a light mediator.
#
# `codecay init millicharged --model` writes the model itself.

model: millicharged

parameters:
  m_chi: 10 MeV

cosmology:
  T_initial: 1e5 * m_chi  # far above the mass, since production never quite stops on the way up

tune:
  parameter: kappa
  omega_h2: 0.12
