"""Drawing a class's sheets from a bank."""
