"""Annealing the order of the units alone, priced by stepping forward."""
