"""Results, comparisons, rounding and credit."""
