"""The job store. All SQL is in this package, and every change of state is in `changes`."""
