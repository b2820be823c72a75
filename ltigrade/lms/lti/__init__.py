"""Speaking LTI 1.3 with a platform: registration and launches."""
