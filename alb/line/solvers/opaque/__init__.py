"""Solving a line with objectives or rules that are only Python functions of a whole plan."""
