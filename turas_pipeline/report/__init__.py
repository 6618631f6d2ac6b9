"""Tables, written as the workbook, the web page and CSV files."""
