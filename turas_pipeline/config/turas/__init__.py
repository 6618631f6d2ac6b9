"""The structure and crosstab workbooks of R Turas."""
