"""Numerical methods. They know no physics."""
