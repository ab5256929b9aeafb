"""Relic abundances of secluded dark sectors from the full Boltzmann equations."""
