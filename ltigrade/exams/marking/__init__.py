"""Marking sheets, with the instructor's decisions."""
