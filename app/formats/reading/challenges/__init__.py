"""The file formats of public benchmarks."""
