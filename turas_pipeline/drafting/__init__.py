"""A first config, guessed from a data file, and the template that it is written in."""
