"""The encoding is the one for all lines on which the order of work matters."""

from alb.solvers.ordered.encodings import OrderKeys

__all__ = ["OrderKeys"]
