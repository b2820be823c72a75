"""Checking a page of working, line by line."""
