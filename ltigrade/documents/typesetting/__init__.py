"""From statements and solutions to printed pages, by TeX or by Typst."""
