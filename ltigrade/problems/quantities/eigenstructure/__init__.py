"""From the characteristic polynomial to T and J, and stability."""
