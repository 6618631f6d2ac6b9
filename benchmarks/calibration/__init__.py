"""Seeded simulations of how often the intervals cover the truth and the tests cry wolf."""
