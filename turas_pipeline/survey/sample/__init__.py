"""How the sample was drawn: weights, design and quotas."""
