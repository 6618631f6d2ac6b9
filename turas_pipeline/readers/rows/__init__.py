"""Rows of text or cells: their header, their respondents and their footers."""
