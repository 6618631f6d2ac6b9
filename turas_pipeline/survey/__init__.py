"""A study and a table, turned into validated respondents, scores and banner columns."""
