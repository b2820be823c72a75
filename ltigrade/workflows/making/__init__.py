"""Making an exam."""
