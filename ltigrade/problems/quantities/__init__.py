"""The quantities and derivations that topics share."""
