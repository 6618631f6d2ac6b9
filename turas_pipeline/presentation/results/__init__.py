"""A wave's questions, rows and cells as the reader meets them."""
