"""Checks and plans for the waves of a tracker."""
