# Co-decaying dark matter: the benchmark of arXiv:2401.03657, with its settings explained.
#
#   codecay run bench.yaml
#   codecay run bench.yaml --set Gamma_B=1e-17
#
# Only `model` and the parameters without defaults are required.

model: codecay            # a built-in model, the path of a model file, or a model written out here

parameters:               # in GeV, unless a unit follows: 0.2 TeV. Expressions work too: m_A * 0.99
  m_A: 200                # the dark matter, a complex scalar
  m_B: 198                # the mediator, a real scalar
  Gamma_B: 1e-18          # its width to the plasma
  lambda_Bh: 1e-2         # the Higgs portal: B B <-> h h and B h <-> B h
  # lambda_AA: 0          # self-scattering of A
  # lambda_BB: 0          # self-scattering of B
  # m_h: 125.25

tune:                     # leave this out, and give lambda_AB above, to solve for one coupling
  parameter: lambda_AB    # A A~ <-> B B and A B <-> A B
  omega_h2: 0.12
  against: thermal        # the Maxwell-Boltzmann solution, as in the paper; or phase-space, or standard
  # range: [0.1, 10]      # where to search; by default the model's own range

cosmology:
  dof: saikawa-shirai     # or borsanyi, {g: 80, h: 80}, or {file: table.dat} with optional columns: [T, h, g]
  backreaction: true      # the dark sector's energy in H, and its decays heating the plasma
  T_initial: null         # where the species' initial states hold; by default 100 m_A
  entropy_today: pdg      # 2891.2 /cm^3; or plasma, for the chosen plasma's own h today

solver:
  method: conservative    # or paper, the published scheme; or thermal or standard, which stop at that solution
  accuracy: 1e-3          # relative, on the abundance; from 1e-6 to 0.1
  x_start: null           # where phase space takes over; by default only where that changes nothing
  x_end: null             # if given, the run ends at this x = m_A / T and reports no abundance today

output:
  x: []                   # rows that yields.csv must have besides its own, such as [100, 1000]
  snapshots: null         # where f is saved, such as [100, 200]; by default spread over the evolution
