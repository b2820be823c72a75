"""Eigenvalues, eigenvectors, Jordan chains and canonical forms."""
