"""Benchmarks of the workers and helpers problems."""
