"""Generated lines of the preset `hierarchical`. The problem itself is in alb.line."""
