# Co-decay with matter domination: the benchmark's sector, decoupled from the plasma while still hot.
#
# Without the portal, B is as abundant as a photon and comes to dominate the universe. Its decays then
# reheat the plasma and dilute A. Run it with --set cosmology.backreaction=false to see what that is worth.
# The run warns, rightly, that the initial state is an assumption and that quantum statistics are neglected.

model: codecay

parameters:
  m_A: 200
  m_B: 198
  Gamma_B: 1e-18
  lambda_AB: 0.1
  lambda_Bh: 0
