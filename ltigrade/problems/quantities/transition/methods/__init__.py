"""The derivations of e^{At}, Aᵏ and f(A)."""
