"""Files as people save them, and writing our own atomically."""
