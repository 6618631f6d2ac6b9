"""The estimate and the intervals of each cell."""
