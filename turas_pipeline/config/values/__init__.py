"""The values that a config cell can hold, and how a setting or a column is declared."""
