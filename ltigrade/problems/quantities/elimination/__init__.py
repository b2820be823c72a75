"""Determinants, row reduction, inverses and null spaces, worked by hand."""
