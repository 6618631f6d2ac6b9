"""How fast and how large a run is, as ratios to its peers and its floors in the same run."""
