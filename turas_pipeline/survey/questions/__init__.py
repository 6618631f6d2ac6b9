"""Columns, understood as questions with answers."""
