"""Request and reply bodies. The line, the solver options and the result are defined in `solver.schema`."""
