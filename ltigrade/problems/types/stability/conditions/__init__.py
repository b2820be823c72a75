"""For which values of its parameters a system has each property."""
