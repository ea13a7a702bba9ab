"""From a line and what has changed, to the next line. Nothing here knows HTTP or SQL."""
