"""Text to tree to value, and value to tree to plain text or LaTeX."""
