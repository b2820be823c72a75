"""Formulas, solutions and reports as HTML."""
