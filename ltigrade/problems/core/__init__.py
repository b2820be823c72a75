"""What every problem goes through: givens, quantities, checking and the registry."""
