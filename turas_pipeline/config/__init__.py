"""Config, structure and crosstab workbooks, read into one typed Study."""
