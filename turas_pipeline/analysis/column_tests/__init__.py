"""Tests between banner columns."""
