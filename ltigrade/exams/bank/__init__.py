"""Reading a bank, and wording its questions."""
