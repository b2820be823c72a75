"""The practice pages and the JSON API."""
