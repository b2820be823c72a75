"""Banks, rosters, variants, submissions, gradebooks and statistics."""
