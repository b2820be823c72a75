"""From typed text to a verdict, for one problem."""
