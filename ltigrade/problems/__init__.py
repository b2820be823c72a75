"""Problems: their givens, quantities and types, and how one is worded, solved and checked."""
