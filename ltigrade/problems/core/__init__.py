"""Quantities, and the types that ask for them."""
