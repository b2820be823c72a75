"""LTI 1.3, storage and exports."""
