"""Estimates and their variances, for one cell or for many at once."""
