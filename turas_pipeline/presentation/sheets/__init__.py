"""The table sheets: their columns, rows and notes."""
