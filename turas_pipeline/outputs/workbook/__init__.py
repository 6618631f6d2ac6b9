"""The sheets of the workbooks, and the means of writing them."""
