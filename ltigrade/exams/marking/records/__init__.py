"""What one grading keeps for the next: the marks, the decisions and the adjustments."""
