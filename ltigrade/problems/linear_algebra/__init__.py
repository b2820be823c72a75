"""Determinants, inverses, linear systems, subspaces and changes of basis."""
