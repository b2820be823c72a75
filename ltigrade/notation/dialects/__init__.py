"""Turning what programs print, and what other courses write, into text that the reader knows."""
