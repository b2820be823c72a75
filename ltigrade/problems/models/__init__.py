"""Physical models, and the existence of solutions to nonlinear ones."""
