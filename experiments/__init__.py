"""Reproductions of the papers, and benchmarks."""

from pathlib import Path

# The first release's manual runs the benchmarks by shorter names, such as python -m experiments.startup.
__path__.append(str(Path(__file__).with_name("benchmarks")))
