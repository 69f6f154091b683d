"""Beam search over station loads, which becomes an exact enumeration once it is wide enough to drop no state."""
