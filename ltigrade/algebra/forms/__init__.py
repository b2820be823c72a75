"""The normal forms: polynomials, rational functions, and sums of modes in t or k."""
