"""The small languages typed in cells: lists of codes and filters."""
