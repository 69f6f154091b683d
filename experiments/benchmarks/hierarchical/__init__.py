"""Benchmarks of `mip`, `nsga2` and `moga` on the hierarchical cases."""
