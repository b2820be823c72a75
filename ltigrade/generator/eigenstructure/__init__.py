"""Drawing a matrix with a chosen eigenstructure."""
