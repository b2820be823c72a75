"""Assignments, attempts and marks, and what instructors do with them."""
