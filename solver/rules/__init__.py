"""Plant rules: their arrays, their cost, their violations and their bounds."""
