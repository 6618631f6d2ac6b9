"""Each kind of slide."""
