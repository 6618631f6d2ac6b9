"""Changes between waves."""
