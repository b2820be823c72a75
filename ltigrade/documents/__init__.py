"""Sheets, keys, reports, plots and the PDF engines."""
