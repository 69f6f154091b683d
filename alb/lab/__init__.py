"""Indicators, tracking, sweeps, tuning and statistics."""
