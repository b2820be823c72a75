"""What the input reaches and the output sees."""
