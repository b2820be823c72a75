"""Matrices and their eigenstructure."""
