"""Discrete-time systems whose matrices depend on k."""
