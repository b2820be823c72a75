"""Physical and nonlinear models, with their numbers drawn."""
