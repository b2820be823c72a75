"""Structures, drawing systems, and keeping variants in a band of effort."""
