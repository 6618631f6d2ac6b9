"""Data files, read into validated respondents, scores and banner columns."""
