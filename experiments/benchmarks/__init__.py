"""Measurements of speed and quality: suites and peers, run through the laboratory where they are sweeps."""
