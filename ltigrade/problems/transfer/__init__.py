"""Resolvents, transfer functions, poles and zeros."""
