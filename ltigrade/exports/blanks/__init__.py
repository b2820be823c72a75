"""A part as blanks that each take one number or one choice, which Moodle and Canvas can mark."""
