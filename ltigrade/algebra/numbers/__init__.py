"""Numbers in the two domains: rationals, balls, roundings, parameters and closed forms."""
