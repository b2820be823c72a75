"""The marks that people give at the desk: how they are kept, and what they come to."""
