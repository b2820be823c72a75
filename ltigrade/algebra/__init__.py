"""Exact numbers, the three normal forms, matrices and eigenstructure."""
