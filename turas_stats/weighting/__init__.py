"""Weights, and what they cost in precision."""
