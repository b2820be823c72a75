"""Statements and worked solutions as data, and shorthand for writing them."""
