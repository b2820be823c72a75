"""Sending queued scores to a platform's gradebook."""
