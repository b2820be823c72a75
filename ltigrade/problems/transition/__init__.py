"""Transition matrices: e^{At}, Aᵏ, their modes and their properties."""
