"""Precedence, wherever a table keeps it."""
