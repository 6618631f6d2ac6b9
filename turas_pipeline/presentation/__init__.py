"""What a reader sees, in no format."""
