"""The response of a system that is given by G or by an equation, and so shows no state."""
