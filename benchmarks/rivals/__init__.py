"""Other solvers, each with a model of its own."""
