"""Gradebooks, statistics and copied answers."""
