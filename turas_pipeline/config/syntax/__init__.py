"""The small languages typed in cells: lists of codes, filters and formulas."""
