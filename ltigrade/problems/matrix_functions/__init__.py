"""Functions of a matrix, and the Cayley–Hamilton theorem."""
