"""Text to tree, in every notation that people type or paste."""
