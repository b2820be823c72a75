"""The worked solutions of responses, and their checks."""
