"""Generated lines of the preset `workers`. The problem itself is in alb.line."""
