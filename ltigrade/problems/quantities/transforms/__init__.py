"""The resolvent, the transfer function and partial fractions."""
