"""Making weights, and what they cost or gain in precision."""
