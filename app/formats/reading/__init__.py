"""From a file to a line, in stages: `files`, `cells`, `tables`, and then line.py."""
