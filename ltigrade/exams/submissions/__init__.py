"""What students hand in, and whose it is."""
