"""Eigenstructures, and the systems that are drawn to have them."""
