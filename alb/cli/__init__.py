"""Hydra and the commands."""
