"""What every solver works with: the run that it reports to, and the monitor that watches it."""
