"""What a line is made of, field by field."""
