"""Whose each submission is, and what each student has handed in."""
