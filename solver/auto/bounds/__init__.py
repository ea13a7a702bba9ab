"""Lower bounds on the cost at planning times, one to a file."""
