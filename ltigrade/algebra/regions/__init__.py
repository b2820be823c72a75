"""Sets of real parameters that polynomial inequalities describe, compared and simplified exactly."""
