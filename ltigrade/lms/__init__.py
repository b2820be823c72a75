"""The LTI 1.3 tool, without its pages."""
