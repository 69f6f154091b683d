"""Generated lines of the preset `setups`. The problem itself is in alb.line."""
