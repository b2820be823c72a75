"""The marking desk in the browser. It serves one person, on their own machine."""
