"""What an instructor adds to a problem: drawn values, own parts and a figure."""
