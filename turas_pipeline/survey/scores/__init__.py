"""From a config row to its base and each respondent's score."""
