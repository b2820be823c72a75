"""What the modes of a system do in the long run."""
