"""The system that a problem is about."""
