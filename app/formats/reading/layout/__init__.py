"""Which tables a sheet has, and what each of their rows and columns is."""
