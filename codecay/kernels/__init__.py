"""Compiled kernels and the table store: arrays in, arrays out."""
