"""Amplitude tables, and the store that keeps tables between runs."""
