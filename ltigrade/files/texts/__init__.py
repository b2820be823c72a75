"""The text of a document, whatever program saved it, with its powers, equations and list numbers."""
