"""Generated lines of the preset `simple`. The problem itself is in alb.line."""
