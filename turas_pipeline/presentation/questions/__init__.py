"""A wave by question: its order, chart, tables and finding."""
