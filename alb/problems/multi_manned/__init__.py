"""Generated lines of the preset `multi_manned`. The problem itself is in alb.line."""
