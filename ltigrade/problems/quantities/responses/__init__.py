"""Responses to initial states and inputs."""
