"""The sheets of a config, and the rules of their rows."""
