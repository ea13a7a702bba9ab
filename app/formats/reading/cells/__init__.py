"""Cells, where they are, and the numbers in them."""
