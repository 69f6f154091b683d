"""Reproductions of the papers, and benchmarks."""
