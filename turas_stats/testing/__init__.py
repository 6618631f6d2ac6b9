"""Tests between estimates, and the adjustment for many tests."""
