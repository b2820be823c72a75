"""Reading the text of one field into the value that its kind asks for."""
