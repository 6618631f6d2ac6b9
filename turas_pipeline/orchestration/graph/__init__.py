"""The asset graph of a study."""
