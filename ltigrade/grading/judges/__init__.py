"""Deciding whether a value is right: by equality, or by its defining property."""
