"""`auto` on a line whose sequences differ in their number of gaps."""
