"""The types whose wording and answer an instructor supplies: formula, choice and written."""
