"""Discrete-time models of a sampled continuous-time system."""
