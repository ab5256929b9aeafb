"""Collision terms: a module for each kind, on shared kernels. docs/method.md numbers the equations."""
