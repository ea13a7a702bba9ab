"""A dynamic programme, which proves them optimal."""
