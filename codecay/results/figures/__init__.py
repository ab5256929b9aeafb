"""Figures of runs and scans. These modules import Matplotlib, so import them late."""
