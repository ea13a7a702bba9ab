"""The tables that are recognised, each read into a draft of the line."""
