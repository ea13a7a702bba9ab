"""Benchmarks. `python -m benchmarks --help` lists them; docs/benchmarks.md holds the figures and the method."""
