"""Tree to plain text, LaTeX or Typst."""
