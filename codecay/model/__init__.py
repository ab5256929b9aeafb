"""Species, processes and amplitudes."""
