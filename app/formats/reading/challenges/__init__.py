"""The file formats of two public benchmarks for car sequencing."""
