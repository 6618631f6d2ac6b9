"""What earns a warning, and what the warning says."""
