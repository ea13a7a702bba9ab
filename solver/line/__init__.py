"""A line as arrays, and the figures of any sequence on it."""
