"""Marking by hand: the pile of sheets, what stands beside each part, and what a key press does."""
