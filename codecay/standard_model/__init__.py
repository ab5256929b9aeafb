"""What a portal needs of the Standard Model, from published formulas. Everything is in powers of GeV."""
