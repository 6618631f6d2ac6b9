"""Survey statistics: arrays and frames in, small frozen results out."""
