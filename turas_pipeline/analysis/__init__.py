"""A study and its respondents, turned into tables of estimates, tests and warnings."""
