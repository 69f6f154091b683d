"""`algo=auto` is the shared beam search."""

from alb.solvers.beam.engine import balance_line

search = balance_line
