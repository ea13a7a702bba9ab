"""Simulated annealing, which finds good sequences."""
