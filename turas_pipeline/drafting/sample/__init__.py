"""The columns that are no questions: records, the weight, the design and the banner."""
