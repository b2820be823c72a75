"""The rounding rule."""
