"""Confidence and credible intervals."""
