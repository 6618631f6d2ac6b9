"""Any data file, read into a table with its labels. Nothing here knows of studies."""
