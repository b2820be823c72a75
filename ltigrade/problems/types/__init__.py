"""One folder a topic, and one module a type."""
