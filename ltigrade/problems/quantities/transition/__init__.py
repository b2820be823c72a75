"""The transition matrix, e^{At} or Aᵏ."""
