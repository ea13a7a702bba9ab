"""The field types and limits that every request shares, and the results."""
