"""The problem types, one module a family."""
