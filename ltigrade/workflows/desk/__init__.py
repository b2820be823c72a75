"""Marking by hand: the stacks of sheets, what stands beside each part, and what a key press does."""
