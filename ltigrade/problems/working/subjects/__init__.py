"""What a statement can be about, and how each such subject is judged."""
